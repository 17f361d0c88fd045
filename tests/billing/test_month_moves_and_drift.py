"""A month whose readings do not fall where its contracts expect them. Amounts are model-labelled."""

from datetime import date

import pytest

from tests.support.grid_messages import message_name, message_xml, point_xml
from tests.support.months import CHUBU, FACTORY, HOKURIKU, KANSAI, TOKYO, contract, reading, told, with_book

TELEMARKER = {"terms": "telemarker-chubu", "plan": "b", "amperes": 30}
ENEONE = {"terms": "eneone-hokuriku", "plan": "b", "amperes": 30, "payment": "direct_debit"}


@pytest.fixture
def shop(tmp_path):
    retailer = with_book(tmp_path)
    retailer.settle("due_day: 27")
    return retailer


def working(row, code="base"):
    return [line["working"] for line in row["bill"]["lines"] if line["code"] == code]


def test_a_reading_that_slips_over_a_months_end_keeps_its_nominal_month(shop):
    shop.sign(contract("1", HOKURIKU, "2025-10-15", ENEONE, reading_day=1))
    shop.read(reading("2025-09-30", "2025-11-01", 200, HOKURIKU, supply_start="2025-10-15"))
    [row] = shop.month("2025-11")
    assert "17日/31日" in working(row)[0]  # October's days, not September's.


def test_a_late_move_is_no_reading_day_once_the_next_message_is_in(shop):
    shop.sign(
        contract("1", CHUBU, of=TELEMARKER, supply_end="2025-07-06"),
        contract("2", CHUBU, "2025-07-06", TELEMARKER),
    )
    shop.from_grid("2025-06-10", "2025-07-06", supply_point=CHUBU)
    shop.from_grid("2025-07-06", "2025-07-10", supply_point=CHUBU)
    leaving, coming = shop.month("2025-07")
    assert "26日/30日" in working(leaving)[0]
    assert "4日/30日" in working(coming)[0]


def test_a_message_named_for_a_late_move_is_held_until_its_period_is_given(shop):
    shop.sign(contract("1", CHUBU, of=TELEMARKER, reading_day=10, supply_end="2025-07-08"))
    shop.from_grid("2025-06-10", "2025-07-08", supply_point=CHUBU)
    assert told(shop.month("2025-07")) == [("1", "period_not_a_month")]
    shop.read(reading("2025-06-10", "2025-07-10", "", CHUBU, supply_end="2025-07-08"), correct="検針日")
    assert "28日/30日" in working(shop.month("2025-07")[0])[0]


@pytest.mark.parametrize(
    ("start", "period", "end", "outcome"),
    [
        ("2024-01-01", ("2025-06-10", "2025-07-05"), "2025-07-05", "period_not_a_month"),
        ("2025-06-15", ("2025-06-15", "2025-07-10"), None, "period_not_a_month"),
        ("2024-01-01", ("2025-06-10", "2025-07-08"), "2025-07-08", "billed"),
        ("2024-01-01", ("2025-06-10", "2025-07-14"), "2025-07-14", "billed"),
        ("2024-01-01", ("2025-06-10", "2025-07-05"), None, "billed"),
    ],
)
def test_a_tables_reading_day_is_doubted_only_at_a_move_well_short_of_it(shop, start, period, end, outcome):
    shop.sign(contract("1", CHUBU, start, TELEMARKER, reading_day=10, supply_end=end))
    shop.read(reading(*period, 250, CHUBU))
    assert told(shop.month("2025-07")) == [("1", outcome)]


def test_a_last_reading_dated_at_the_move_is_listed_in_the_regular_month(shop):
    shop.sign(contract("1", HOKURIKU, of=ENEONE, reading_day=10, supply_end="2025-10-20"))
    shop.read(reading("2025-09-10", "2025-10-10", 300, HOKURIKU))
    shop.month("2025-10")
    shop.read(reading("2025-10-10", "2025-10-20", 100, HOKURIKU))
    assert [row["outcome"] for row in shop.month("2025-11")] == ["rejected"]
    shop.read(reading("2025-10-10", "2025-11-10", 100, HOKURIKU, supply_end="2025-10-20"), correct="検針日")
    assert told(shop.month("2025-11")) == [("1", "billed")]


@pytest.mark.parametrize(
    ("history", "peak", "outcome"),
    [
        ([120] * 11, "90", "days_unbilled"),
        ([*[120] * 10, 180], "90", "billed"),  # The history has that month already.
        ([120] * 11, "55", "billed"),  # It would change nothing.
    ],
)
def test_a_first_bill_is_held_for_the_demand_of_a_month_read_before_it(shop, history, peak, outcome):
    shop.sign(contract("1", of=FACTORY, demand_history=history))
    shop.from_grid("2025-04-01", "2025-05-01", kwh="50", peak=peak)
    shop.from_grid("2025-05-01", "2025-06-01", kwh="50")
    assert told(shop.month("2025-05", on="2025-06-02")) == [("1", outcome)]


def test_a_reading_that_lacks_its_power_factor_waits_for_it(shop):
    shop.sign(contract("1", of=FACTORY, kw=600, power_factor=None))
    shop.from_grid("2025-05-01", "2025-06-01", kwh="50")
    [row] = shop.month("2025-05", on="2025-06-02")
    assert (row["outcome"], row["code"]) == ("waiting", "incomplete_usage")
    shop.read(reading("2025-05-01", "2025-06-01", "", power_factor=100))
    assert told(shop.month("2025-05", on="2025-06-02")) == [("1", "billed")]


def test_a_metered_power_factor_holds_on_both_sides_of_a_change(shop):
    signed = contract("1", of=FACTORY, kw=600)
    shop.sign(signed, signed | {"from": "2025-06-16", "kw": 900})
    shop.from_grid("2025-06-01", "2025-07-01", kwh="50")
    shop.read(reading("2025-06-01", "2025-07-01", "", power_factor=95))
    [row] = shop.month("2025-06", on="2025-07-02")
    steps = [line["amount"] for line in row["bill"]["lines"] if line["code"] == "power_factor"]
    assert steps == ["-30000.00", "-45000.00"]  # A tenth off half a month of each.


def test_a_change_of_the_agreed_power_factor_splits_the_period_whatever_was_read(shop):
    signed = contract("1", CHUBU, of={"terms": "telemarker-chubu"}, plan="power", kw=5, power_factor=90)
    shop.sign(signed, signed | {"from": "2025-06-25", "power_factor": 80})
    shop.read(reading("2025-06-10", "2025-07-10", 300, CHUBU, power_factor=80))
    lines = shop.month("2025-07")[0]["bill"]["lines"]
    assert [line["amount"].startswith("-") for line in lines if line["code"] == "power_factor"] == [
        True,
        False,
    ]


def test_a_new_power_factor_costs_the_change_fee(shop):
    signed = contract("1", KANSAI, "2024-06-10", {"terms": "wakayama"}, plan="power", kw=5, power_factor=90)
    changed = signed | {"from": "2025-06-20", "power_factor": 80}
    rows = shop.must("customers", "add", shop.lines(signed, changed), "--json").rows()
    assert [[fee["amount"] for fee in row["fees"]] for row in rows] == [[], [550]]


def test_a_files_last_bill_without_its_leaving_fee_is_not_passed_over(shop):
    shop.sign(contract("1", HOKURIKU, "2025-02-03", ENEONE, reading_day=10, supply_end="2025-10-20"))
    heading = "supply_point,customer_number,name,terms,plan,amperes,previous_reading,reading,supply_end,kwh"
    row = f"{HOKURIKU},1,例1,eneone-hokuriku,b,30,2025-10-10,2025-11-10,2025-10-20,100"
    shop.must("bill", shop.file("last.csv", f"{heading}\n{row}\n"))
    [told_of] = shop.month("2025-11")
    assert (told_of["outcome"], "lacks the fee" in told_of["detail"]) == ("waiting", True)


def test_the_grids_figures_replace_an_estimate_made_for_want_of_them(shop):
    shop.must(
        "readings", "add", shop.file(message_name(date(2025, 12, 10)), message_xml(point_xml(TOKYO, {})))
    )
    shop.read(reading("2025-11-10", "2025-12-10", 250, estimated="yes"))
    shop.from_grid("2025-11-10", "2025-12-10", revision=1)
    shop.sign(contract("1"))
    assert shop.month("2025-12")[0]["bill"]["kwh"] == 30 * 24


def test_a_contract_whose_bills_would_have_no_due_date_is_noted(shop):
    entries = contract("1", HOKURIKU, of=ENEONE, payment=None), contract("2")
    rows = shop.must("customers", "add", shop.lines(*entries), "--json").rows()
    assert [len(row["notes"]) for row in rows] == [1, 0]
