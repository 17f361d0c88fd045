"""What makes a month's bill differ, and how a month sits beside files. Amounts are model-labelled."""

import csv

import pytest

from tests.support.months import TOKYO, contract, job, reading, told, with_book

OTHER = TOKYO[:-1] + "1"
NOVEMBER, DECEMBER = ("2025-10-10", "2025-11-10"), ("2025-11-10", "2025-12-10")
AT_100, AT_200 = 900 + 100 * 30 + 398, 900 + 200 * 30 + 796
CORRECT = ("--correct", "誤りの訂正")


@pytest.fixture
def shop(tmp_path):
    shop = with_book(tmp_path)
    shop.sign(contract("1"))
    return shop


@pytest.fixture
def billed(shop):
    shop.read(reading(*NOVEMBER, 100))
    assert shop.totals("2025-11") == [AT_100]
    return shop


def from_file(shop, *jobs):
    return shop("bill", shop.lines(*jobs), "--json").rows()


def test_a_corrected_reading_is_reported_until_the_month_is_corrected(billed):
    for kwh, difference in [(200, 3398), (100, -3398), (200, 3398)]:
        billed.read(reading(*NOVEMBER, kwh), correct=f"誤検針{billed.shown()['number']}")
        [row] = billed.month("2025-11")
        assert (row["code"], f"{difference:+,} yen" in row["detail"]) == ("conflict", True)
        assert billed.month("2025-11", *CORRECT, on="2025-12-01")[0]["difference"] == difference
        assert told(billed.month("2025-11", *CORRECT)) == [("1", "already_billed")]
    billed.must("bills", "verify", TOKYO)
    billed.read(reading(*DECEMBER, 100))
    assert billed.totals("2025-12") == [AT_100]  # It carries no difference.


def test_a_corrected_index_names_the_next_months_bill_and_is_not_held(shop):
    def metered(period, previous, index):
        return reading(*period, index - previous, previous_index=previous, index=index)

    shop.read(metered(NOVEMBER, 0, 100), metered(DECEMBER, 100, 300))
    assert shop.totals("2025-11") + shop.totals("2025-12") == [AT_100, AT_200]
    shop.read(metered(NOVEMBER, 0, 200), metered(DECEMBER, 200, 300), correct="誤検針")
    rows = shop.month("2025-11", *CORRECT) + shop.month("2025-12", *CORRECT)
    assert [(row["invoice"]["total"], row["notes"]) for row in rows] == [
        (AT_200, ["index_break"]),
        (AT_100, []),
    ]


def test_a_corrected_price_or_rate_differs(billed):
    billed.sign(contract("1", prices={"base": 1000, "tiers": [{"price": 30}]}), correct="単価の誤り")
    assert billed.month("2025-11", *CORRECT)[0]["difference"] == 100
    (billed.folder / "rates").mkdir()
    billed.file("rates/levy.csv", "series,month,value\nlevy,2025-11,4.98\n")
    assert billed.totals("2025-11", "--data", billed.folder) == ["conflict"]
    assert billed.month("2025-11", "--data", billed.folder, *CORRECT)[0]["difference"] == 100


@pytest.mark.parametrize(
    "change",
    [
        {"name": "改名", "address": "新町1"},
        {"from": "2025-11-10", "prices": {"base": 1, "tiers": [{"price": 1}]}},
        {"supply_end": "2025-11-10"},
        {"supply_end": "2026-01-01"},
    ],
)
def test_what_changes_no_figure_leaves_the_bill(billed, change):
    billed.sign(contract("1", **change), correct="変更")
    for options in ((), CORRECT):
        assert told(billed.month("2025-11", *options, on="2026-01-01")) == [("1", "already_billed")]


def test_a_back_dated_move_corrects_cancels_and_bills_the_new_holder(shop):
    shop.from_grid(*NOVEMBER, kwh="0.25")
    shop.from_grid(*DECEMBER, kwh="0.25")
    shop.month("2025-11")
    december = shop.totals("2025-12")[0]
    shop.sign(contract("1", supply_end="2025-11-01"), contract("2", start="2025-11-01"))
    assert told(shop.month("2025-12")) == [("1", "conflict"), ("2", "conflict")]

    assert [row["bill"]["kwh"] for row in shop.month("2025-11", *CORRECT)] == [22 * 12, 9 * 12]
    cancelled, new = shop.month("2025-12", *CORRECT)
    assert (cancelled["customer_number"], cancelled["cancels"], cancelled["difference"]) == (
        "1",
        2,
        -december,
    )
    assert (new["customer_number"], new["invoice"]["total"], new["difference"]) == ("2", december, None)
    shop.must("runs", "statements", "--out", shop.folder / "out", "--registration", "T" + "0" * 13)
    assert ["返還請求書" in page.read_text() for page in sorted((shop.folder / "out").iterdir())] == [
        True,
        False,
    ]
    assert f"{-december}" in shop.must("runs", "export").out
    assert told(shop.month("2025-12")) == [("2", "already_billed")]


def test_a_withdrawn_contract_loses_its_bill_and_one_that_comes_back_is_billed_again(billed):
    billed.must("customers", "withdraw", "1", TOKYO, "contract", "2024-01-01", "--reason", "誤登録")
    assert told(billed.month("2025-11")) == [("1", "conflict")]
    assert billed.month("2025-11", *CORRECT)[0]["cancels"] == 1
    assert billed.month("2025-11") == []
    billed.sign(contract("1"), correct="再登録")
    assert billed.totals("2025-11", *CORRECT) == [AT_100]


def test_a_cancelled_bill_does_not_come_back_by_itself(billed):
    billed.must("bills", "cancel", TOKYO, "--number", 1, "--reason", "請求しない")
    assert billed.totals("2025-11") == ["conflict"]
    assert billed.totals("2025-11", *CORRECT) == ["correction_undone"]
    assert billed.totals("2025-11", *CORRECT, "--accept", "correction_undone") == [AT_100]


@pytest.mark.parametrize("whose", [{}, {"customer_number": "1"}])
def test_a_bill_from_a_file_stands_until_its_figures_differ(shop, whose):
    from_file(shop, job(extras=[{"kind": "late_interest", "amount": 50}], **whose))
    assert [row["outcome"] for row in shop.month("2025-11")] == ["already_billed"]
    shop.read(reading(*NOVEMBER, 100))
    assert [row["outcome"] for row in shop.month("2025-11", *CORRECT)] == ["already_billed"]
    shop.read(reading(*NOVEMBER, 200), correct="誤検針")
    assert shop.totals("2025-11") == ["conflict"]
    assert shop.totals("2025-11", *CORRECT) == [AT_200 + 50]


@pytest.mark.parametrize(
    ("given", "notes"),
    [
        (job(customer_number="1"), []),
        (job(customer_number="1", plan="kt"), ["contract_differs"]),
        (job(plan="kt"), ["contract_differs"]),
        (job(customer_number="9"), ["contract_differs"]),
        (job(customer_number="1", period=DECEMBER), ["after_supply_end"]),
        (job(customer_number="9", period=("2025-12-10", "2026-01-10")), None),
        (job(supply_point=OTHER, plan="kt"), None),
    ],
)
def test_a_files_row_is_checked_against_the_stored_contract(shop, given, notes):
    shop.sign(contract("1", supply_end="2025-11-20"))
    [row] = from_file(shop, given)
    late = set() if notes is None or given.get("customer_number") == "9" else {"issued_after_due_date"}
    assert (row["outcome"], set(row["notes"])) == ("billed", {*(notes or ()), *late})


def test_a_months_current_bills_are_exported_printed_and_verified_whatever_made_them(billed):
    billed.settle("issuer: {registration: T1234567890123}")
    from_file(billed, job(supply_point=OTHER), job(supply_point=OTHER, period=DECEMBER))
    billed.read(reading(*NOVEMBER, 200), correct="誤検針")
    billed.month("2025-11", *CORRECT)
    table = list(csv.DictReader(billed.must("runs", "export", "--month", "2025-11").out.splitlines()))
    assert [(row["請求金額"], row["訂正差額"]) for row in table] == [(str(AT_200), "3398"), (str(AT_100), "")]
    assert "2 verified, 0 not" in billed.must("runs", "verify", "--month", "2025-11").out
    billed.must("runs", "statements", "--month", "2025-11", "--out", billed.folder / "out")
    assert {page.name for page in (billed.folder / "out").iterdir()} == {f"{TOKYO}-2.html", f"{OTHER}-1.html"}
