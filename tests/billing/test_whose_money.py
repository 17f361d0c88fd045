"""Money stays with its customer, whatever is corrected or cancelled. Amounts are model-labelled."""

import json
from itertools import permutations

import pytest

from infra.soak.customers import total_of
from tests.support.books import Book, notes_of
from tests.support.tenants import DEC, FEB, JAN, NOV, OCT, POINT, row

FULL, CREDIT = total_of(300), total_of(200) - total_of(300)
MOVE = "2025-10-25"


@pytest.fixture
def book(tmp_path):
    book = Book(tmp_path)
    book.bill(row("A"))
    return book


def cancel(book, number, *options):
    return book("bills", "cancel", POINT, "--number", number, "--reason", "誤請求", *options)


def carried(book, who, first, reading, **fields):
    [billed] = book.bill(row(who, first, reading, carry_over=True, **fields))
    return billed["invoice"]["total"] - billed["bill"]["total"]


def listed(book, *names):
    return [
        [each[name] for name in names] for each in book("bills", "list", POINT, "--json").rows()[0]["bills"]
    ]


def test_correcting_to_another_number_cancels_the_bill_and_frees_what_it_carried(book):
    book.correct(row("A", kwh=200))
    assert carried(book, "A", NOV, DEC) == CREDIT
    [other] = book.bill(row("B", NOV, DEC, correction="名義の誤り", carry_over=True))
    assert [other[name] for name in ("revision", "difference", "cancels")] == [1, None, 3]
    assert notes_of(other) == []
    assert (other["invoice"]["total"], carried(book, "B", DEC, JAN)) == (FULL, 0)
    assert listed(book, "difference", "carried_by")[1:4] == [
        [CREDIT, None],
        [None, None],
        [-FULL - CREDIT, None],
    ]
    assert carried(book, "A", JAN, FEB, start=JAN) == -FULL
    assert carried(book, "A", FEB, "2026-03-10") == 0
    assert book("bills", "verify", POINT).code == 0


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    "first",
    [row("A"), row("A", kwh=250), row("A", kwh="x"), row("A", end=MOVE, kwh=-1)]
    + [row("A", kwh=kwh, customer_number=None) for kwh in (250, "x")],
)
def test_a_stray_row_never_takes_the_bill_of_a_customer_who_is_in_the_file(book, first, order):
    assert book.correct(*[first, row("B")][::order])[::order][1] == "conflict"
    assert book("bills", "show", POINT, "--json").rows()[0]["job"]["name"] == "例A"


@pytest.mark.parametrize(
    ("before", "after", "revision"),
    [
        ({}, {"name": "正しい名前"}, 2),
        ({"customer_number": None}, {}, 2),
        ({"customer_number": None, "name": None}, {}, 2),
        ({}, {"customer_number": None}, 2),
        ({"customer_number": None}, {"customer_number": "B", "name": "例B"}, 1),
        ({}, {"customer_number": "B"}, 1),
        ({"customer_number": "001001"}, {"customer_number": "1001"}, None),
        ({"customer_number": "1001"}, {"customer_number": "01001"}, None),
        ({"customer_number": "1001"}, {"customer_number": "10010"}, 1),
        ({}, {"customer_number": None, "name": "別の人"}, None),
    ],
)
def test_the_number_is_the_identity_and_a_name_stands_in_for_a_missing_one(tmp_path, before, after, revision):
    book = Book(tmp_path)
    book.bill(row("A", **before))
    assert book.bill(row("A", kwh=200, correction="訂正", **after))[0]["revision"] == revision
    if revision == 2:
        assert carried(book, "A", NOV, DEC) == CREDIT


def test_with_no_numbers_a_carried_credit_does_not_follow_the_bill_to_another_name(tmp_path):
    book = Book(tmp_path)
    book.bill(row(None))
    book.correct(row(None, kwh=200))
    assert carried(book, None, NOV, DEC) == CREDIT
    assert book.bill(row(None, NOV, DEC, name="別の人", correction="名義"))[0]["invoice"]["total"] == FULL


@pytest.mark.parametrize("corrected", ["never", "before", "and carried"])
def test_a_cancelled_bill_is_given_back_once_and_to_its_customer_alone(book, corrected):
    if corrected != "never":
        book.correct(row("A", kwh=200))
    given = carried(book, "A", NOV, DEC) if corrected == "and carried" else 0
    assert cancel(book, 1 if corrected == "never" else 2).code == 0
    assert carried(book, "B", OCT, NOV) == 0
    assert (given + carried(book, "A", DEC, JAN), carried(book, "A", JAN, FEB)) == (-FULL, 0)


def test_a_cancellation_is_shown_and_made_once(book):
    first, again = (cancel(book, 1, "--json").rows() for _ in range(2))
    assert first == again == book("bills", "show", POINT, "--json").rows()
    assert [first[0][name] for name in ("reason", "difference", "total")] == ["誤請求", -FULL, 0]
    assert listed(book, "cancels", "cancelled_by", "replaced_by") == [[None, 2, 2], [1, None, None]]
    assert "cancels 1, by -" in book("bills", "list", POINT).out
    assert "is cancelled: 誤請求" in book("bills", "show", POINT).out
    assert book("bills", "verify", POINT).code == 0
    assert "誤請求" in book("bills", "statement", POINT, "--registration", "T0000000000000").out


def test_only_a_current_bill_is_cancelled(book):
    book.correct(row("A", kwh=200))
    assert "cancel it instead" in cancel(book, 1).err
    assert "has bills 1 to 2" in cancel(book, 3).err
    assert book("bills", "cancel", POINT, "--number", 2, "--reason", " ").code == 2
    assert len(book.totals()) == 2


@pytest.mark.parametrize(
    ("changed", "outcome"),
    [
        ({"address": "新町1"}, "conflict"),
        ({"carry_over": True}, "conflict"),
        ({"name": "改名"}, "conflict"),
        ({"customer_number": None}, "conflict"),
        ({"customer_number": "0A"}, "conflict"),
        ({"customer_number": "B"}, "billed"),
        ({"kwh": 200}, "billed"),
        ({"extras": [{"kind": "fee", "amount": 110}]}, "billed"),
    ],
)
def test_a_cancelled_row_is_known_by_its_customer_days_and_figures(book, changed, outcome):
    cancel(book, 1)
    assert book.outcomes(row("A", **changed)) == [outcome]


def test_a_carried_cancellation_is_told_to_clerk_and_customer_and_never_held(book):
    cancel(book, 1)
    [billed] = book.bill(
        row("A", NOV, DEC, carry_over=True), options=("--strict", "--accept", "unit_price_differs")
    )
    assert (billed["outcome"], "cancellation_carried" in billed["detail"]) == ("billed", True)
    withdrawn, cancellation, carrying = (
        book("bills", "statement", POINT, "--number", number, "--registration", "T0000000000000").out
        for number in (1, 2, 3)
    )
    assert "不要" not in withdrawn + cancellation
    assert "お支払いの有無にかかわらず全額を差し引きます" in cancellation
    assert ["不足分を加え" in page for page in (withdrawn, cancellation, carrying)] == [False, False, True]


def test_a_cancelled_row_comes_back_only_as_a_correction(book):
    cancel(book, 1)
    assert book.outcomes(row("A")) == ["conflict"]
    [back] = book.bill(row("A", correction="取消の誤り"))
    assert (back["revision"], notes_of(back)) == (1, ["correction_undone"])
    assert book.outcomes(row("A")) == ["already_billed"]


@pytest.mark.parametrize(
    "rows",
    [
        [row("A", kwh=150, end=MOVE), row("B", kwh=150, start=MOVE), row("B", NOV, DEC, start=MOVE)],
        [row("A", OCT, "2025-11-12"), row("A", "2025-11-12", DEC, carry_over=True), row("A", DEC, JAN)],
        [row("A", OCT, "2025-11-08", 280), row("A", "2025-11-08", DEC, 320, carry_over=True)],
        [row("A", kwh=200), row("A", DEC, JAN, carry_over=True), row("A", JAN, FEB, carry_over=True)],
    ],
)
def test_the_order_of_rows_changes_nothing_and_raises_no_note(tmp_path, rows):
    ends = set()
    for at, order in enumerate(permutations(rows)):
        (tmp_path / str(at)).mkdir()
        book = Book(tmp_path / str(at))
        book.bill(row("B" if rows[1]["customer_number"] == "B" else "A", NOV, DEC, 310), row("A"))
        billed = book.bill(*order, options=("--correct", "訂正"))
        assert not any(map(notes_of, billed))
        assert [(each["row"], each["outcome"]) for each in billed] == [
            (n + 1, "billed") for n in range(len(rows))
        ]
        ends.add(json.dumps(listed(book, "number", "first_day", "total", "replaces", "carried_by")))
    assert len(ends) == 1


def test_a_bill_is_not_made_longer_if_its_neighbour_cannot_be_made_shorter(book):
    book.bill(row("A", NOV, DEC))
    shorter = row("A", "2025-11-12", DEC)
    shorter["request"]["contract"]["amperes"] = 31
    assert book.correct(row("A", OCT, "2025-11-12"), shorter) == ["conflict", "contract_not_allowed"]
    assert book.totals() == [FULL, FULL]


@pytest.mark.parametrize(
    ("correction", "noted"),
    [
        (row("A", OCT, "2025-11-08"), True),
        (row("A", "2025-11-12", DEC), True),
        (row("A", end=MOVE), True),
        (row("B", start=MOVE), True),
        (row("A", NOV, DEC, end="2025-12-01"), False),
        (row("A", NOV, "2025-12-08"), False),
        (row("A", start="2025-10-12"), False),
    ],
)
def test_a_correction_that_leaves_a_gap_is_noted(book, correction, noted):
    book.bill(row("A", NOV, DEC))
    [billed] = book.bill(correction | {"correction": "訂正"})
    assert (billed["outcome"], "days_unbilled" in billed["notes"]) == ("billed", noted)


def test_a_supply_points_rows_past_the_limit_are_refused(book, monkeypatch):
    monkeypatch.setattr("yakkan.billing.files.run_file.MAX_GROUP_ROWS", 2)
    rows = row("A", NOV, DEC), row("A", DEC, JAN), row("A", JAN, FEB), row("A")
    assert book.outcomes(*rows) == ["billed", "billed", "too_large", "too_large"]
