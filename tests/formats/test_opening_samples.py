"""What a release stored opens whole. Amounts are model-labelled from samples/terms-file-1/sample.yaml.

At 30 A the base is 900. The fuel unit is 1.00 in June (an average of 45,000) and 1.40 in July (47,000).
"""

from datetime import UTC, date

import pytest

from tests.formats.catalogue import SAMPLES, point
from tests.support.in_process import yakkan
from tests.support.lambdas import call, cold_start
from yakkan.core.calendar import Month
from yakkan.rates.files.folder import Folder
from yakkan.rates.inputs import KINDS
from yakkan.rates.store.inputs import StoredInputs
from yakkan.rates.store.rates import StoredRates
from yakkan.terms.store.terms import StoredTerms

JUNE = 900 + 120 * 30 + 80 * 35 + 200 * (1 + 4)
CORRECTED = 900 + 120 * 30 + 60 * 35 + 180 * (1 + 4)
JULY = 900 + 100 * 30 + 140 + 100 * (4 - 2)
JULY_INVOICE = JULY + (CORRECTED - JUNE) + 37 + 330
JUNE_AT_100_KWH = 900 + 100 * (30 + 1 + 4)
SEPTEMBER_AT_100_KWH = 900 + 100 * (30 + 3 + 4)

SEN = {
    ("levy", "2025-09"): 400,
    ("subsidy.low", "2025-07"): 200,
    ("other.fuel", "2025-06"): -125,
    ("sample.fuel", "2025-06"): 100,
    ("sample.fuel", "2025-07"): 140,
    ("sample.copied", "2025-06"): -125,
    ("sample.market", "2025-06"): 1125,
    ("sample.procurement", "2025-06"): 1425 - 1300,
}
CUSTOMERS, CORRECTIONS = (
    SAMPLES / "customer-file-1" / name for name in ("customers.csv", "corrections.jsonl")
)
JOB = SAMPLES / "job-1/job.json"


def answer(*arguments):
    done = yakkan(*arguments, "--json")
    assert done.code == 0, done.err
    return done.rows()


def counts(*options):
    names = ("billed", "already_billed", "rejected", "pending", "total")
    return [[run[name] for name in names] for run in answer("runs", "list", *options)[0]["runs"]]


@pytest.fixture(params=["book", "stored"])
def kept(request):
    """The options that find the sample bills, and those that find their terms."""
    place = request.getfixturevalue(request.param)
    if request.param == "stored":
        return (), ()
    return ("--book", place), ("--data", request.getfixturevalue("data"))


def test_terms_and_rate_files_give_their_prices(data):
    folder = Folder(data)
    assert {(series, month): folder.rate(series, Month(month)).value for series, month in SEN} == SEN
    assert folder.rate("subsidy.low", Month("2025-07")).programme == "見本の支援"
    assert yakkan("terms", "check", data).code == 0  # It prices the file's own example bill.


def test_customer_files_and_a_job_are_billed(data, tmp_path):
    options = "--json", "--data", data, "--book", tmp_path / "new.db"
    rows = [row for file in (CUSTOMERS, CORRECTIONS, JOB) for row in yakkan("bill", file, *options).rows()]
    assert [row["outcome"] for row in rows] == [
        *("billed", "already_billed", "rejected"),
        *("billed", "billed"),  # The second once waited for import prices that are now bundled.
        "billed",
    ]
    assert [rows[at]["invoice"]["total"] for at in (0, 3, 5)] == [JUNE, CORRECTED, JULY_INVOICE]


def test_bills_are_read_whole_and_verify(kept):
    where, terms = kept
    [listed] = answer("bills", "list", point(1), *where)
    assert [(each["total"], each["replaces"], each["carried_by"]) for each in listed["bills"]] == [
        (JUNE, None, None),
        (CORRECTED, 1, 3),
        (JULY_INVOICE, None, None),
    ]
    [july] = answer("bills", "show", point(1), *where)
    assert (july["bill"]["total"], july["bill"]["due_date"]) == (JULY, "2025-08-09")
    assert (july["invoice"]["untaxed"], july["invoice"]["tax"]) == (37, (JULY_INVOICE - 37) * 10 // 110)
    assert (july["job"]["address"], july["job"]["note"]) == ("例: 見本町1", "架空")
    assert yakkan("bills", "verify", point(1), *where, *terms).code == 0
    statement = yakkan(
        "bills", "statement", point(1), "--number", 2, "--registration", "T" + "0" * 13, *where
    )
    assert all(text in statement.out for text in (f"{CORRECTED:,}", "検針値の誤り", "例: 戸建て"))


def test_runs_are_read_whole(kept):
    where, _ = kept
    assert counts(*where)[:2] == [[1, 1, 1, 0, JUNE], [1, 0, 0, 1, CORRECTED]]
    first = answer("runs", "list", *where)[0]["runs"][0]["run"]
    rows = answer("runs", "export", first, *where)
    assert [(row["row"], row["code"]) for row in rows] == [(2, None), (3, None), (4, "invalid_request")]


def test_what_an_earlier_release_billed_is_not_billed_again(kept):
    """A job is known by a digest, so the way of working that out is part of the format."""
    where, terms = kept
    for file in (CUSTOMERS, CORRECTIONS, JOB):
        first = yakkan("bill", file, "--check", "--json", *where, *terms).rows()[0]
        assert first["outcome"] == "already_billed"


def test_a_bill_under_bundled_terms_and_rates_verifies(book):
    # 874.50 + 120 × 30.27 + 180 × 34.72 + 50 × 36.43 − 350 × 6.77, and a levy of 350 × 3.98.
    assert answer("bills", "show", point(6), "--book", book)[0]["total"] == 10208 + 1393
    assert yakkan("bills", "verify", point(6), "--book", book).code == 0


def test_stored_terms_and_rates_are_those_of_their_files(stored, data):
    terms, rates = (
        StoredTerms(stored.stack.table("TermsTable")),
        StoredRates(stored.stack.table("RatesTable")),
    )
    assert [each.model_dump() for each in terms.versions("sample")] == [
        Folder(data).all_terms()[0].model_dump()
    ]
    assert {(series, month): rates.rate(series, Month(month)).value for series, month in SEN} == SEN
    corrected = rates.rate("levy", Month("2025-08"))
    assert (corrected.value, corrected.revision, corrected.reason) == (410, 2, "a slip")
    assert corrected.signed_by.endswith("role/operator")
    assert "added 0," in yakkan("load", data).out


def test_partners_get_the_stored_working_of_each_kind_of_unit(stored):
    handler = cold_start("rates")
    units = call(handler, "GET", "/v1/terms/sample/rates").json()["units"]
    june = {unit["name"]: unit["months"][0] for unit in units}
    assert june["fuel"]["average_fuel_price"] == 70000 // 10 + 90000 // 5 + 20000
    assert [june[name]["clause"] for name in ("fuel", "copied", "market", "procurement")] == list("5678")
    assert "45,000" in call(handler, "GET", "/v1/terms/sample/notices/2025-06").text


def test_stored_inputs_keep_their_figures_and_history(stored, data):
    store = StoredInputs(stored.stack.table("InputsTable"))
    entries = {each.id: each for kind in KINDS for each in store.entries(kind)}
    for given in Folder(data).all_inputs():
        assert entries.pop(f"{given.key}:1")[:2] == (given, "accepted")
    doubted = {"crude": 70, "lng": 90000, "coal": 20000}
    assert {name: (each.input.figures, each.state, each.reason) for name, each in entries.items()} == {
        "import_prices:2025-03..2025-05:1": (doubted, "held", None),
        "import_prices:2025-03..2025-05:2": (doubted, "discarded", "a slip of units"),
        "spot:hokuriku:2025-04:1": ({"total": 14400}, "accepted", None),
    }
    assert {each.at.astimezone(UTC).date() for each in entries.values()} == {date(2025, 9, 15)}


@pytest.mark.parametrize("waiting", ["order", "rows"])
def test_a_run_that_was_under_way_ends(stored, waiting):
    paths = sorted((SAMPLES / "run-messages-1").glob("order*" if waiting == "order" else "row*"))
    records = [{"messageId": path.name, "body": path.read_text(encoding="utf-8")} for path in paths]
    stored.work(stored.dispatch(records) if waiting == "order" else records)
    assert counts()[2] == [1, 0, 1, 0, JUNE_AT_100_KWH]


def test_a_job_on_the_queue_is_known_as_billed(stored):
    stored.sent = 3
    stored.send(JOB.read_text(encoding="utf-8"))
    assert len(answer("bills", "list", point(1))[0]["bills"]) == 3
    assert sorted(stored.refused()) == ["invalid_request", "rate_not_published"]  # Those of the sample.


def test_a_row_and_a_job_that_waited_for_a_rate_are_billed(stored):
    stored.publish("2025-09", 300, series="sample.fuel")
    assert yakkan("runs", "redrive", "--no-wait").code == 0
    stored.work(stored.dispatch())
    totals = [answer("bills", "show", point(number))[0]["total"] for number in (3, 4)]
    assert (totals, stored.refused()) == ([SEPTEMBER_AT_100_KWH] * 2, ["invalid_request"])
