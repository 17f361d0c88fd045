"""A month from stored contracts: what it bills, waits for and holds. Amounts are model-labelled."""

import pytest

from tests.support.months import CHUBU, HOKURIKU, TOKYO, contract, reading, told, with_book

OTHER = TOKYO[:-1] + "1"
NOVEMBER, DECEMBER = ("2025-10-10", "2025-11-10"), ("2025-11-10", "2025-12-10")
AT_100 = 900 + 100 * 30 + 398


@pytest.fixture
def shop(tmp_path):
    return with_book(tmp_path)


def test_a_month_bills_what_has_become_billable_and_accounts_for_the_rest(shop):
    shop.sign(contract("1"), contract("2", OTHER))
    shop.read(reading(*NOVEMBER, 100))
    first = shop("bill", "--month", "2025-11", "--on", "2025-11-15")
    assert first.code == 1
    assert "customer 2: incomplete_usage" in first.err
    assert "yakkan readings add" in first.err
    assert "2 submitted = 1 billed + 0 already billed + 0 rejected + 1 pending" in first.out

    shop.read(reading(*NOVEMBER, 200, OTHER))
    rows = shop.month("2025-11", on="2025-11-20")
    assert [(row["outcome"], row["invoice"]["total"]) for row in rows] == [
        ("already_billed", AT_100),
        ("billed", 900 + 200 * 30 + 796),
    ]
    basis = shop.shown()["basis"]
    assert (basis["contract_revision"], basis["readings"], basis["issued_on"]) == (1, [1], "2025-11-15")


def test_a_row_waits_for_a_rate(shop):
    shop.sign(contract("1"))
    shop.read(reading("2040-05-10", "2040-06-10", 100))
    [row] = shop.month("2040-06")
    assert (row["outcome"], row["code"]) == ("waiting", "rate_not_published")


def test_a_hold_is_released_for_one_customer(shop):
    shop.sign(contract("1"), contract("2", OTHER))
    for point in (TOKYO, OTHER):
        shop.read(reading(*NOVEMBER, 100, point), reading(*DECEMBER, 1000, point))
    shop.month("2025-11")
    assert told(shop.month("2025-12")) == [("1", "unusual_usage"), ("2", "unusual_usage")]
    assert told(shop.month("2025-12", "--customer", "2", "--accept", "unusual_usage")) == [("2", "billed")]
    assert told(shop.month("2025-12")) == [("1", "unusual_usage"), ("2", "already_billed")]
    assert "there is no customer 3" in shop("bill", "--month", "2025-12", "--customer", "3").err


def test_a_skipped_month_is_a_gap_but_the_days_before_the_first_bill_are_not(shop):
    shop.sign(contract("1"))
    shop.read(reading(*NOVEMBER, 100), reading("2025-12-10", "2026-01-10", 100))
    assert shop.totals("2025-11") == [AT_100]
    assert shop.totals("2026-01") == ["days_unbilled"]


def test_a_period_that_ends_after_the_day_of_issue_is_held(shop):
    shop.sign(contract("1"))
    shop.read(reading(*NOVEMBER, 100))
    assert shop.totals("2025-11", on="2025-11-01") == ["future_period"]


def test_half_hours_are_split_at_a_move_and_kept_once(shop):
    shop.sign(contract("1", supply_end="2025-11-20"), contract("2", start="2025-11-25"))
    shop.from_grid(*DECEMBER, kwh="0.25")
    rows = shop.month("2025-12", "--due-date", "2025-12-31", on="2025-12-10")
    # 12 kWh a day, for 10 and 15 of 30 days.
    assert [(row["bill"]["kwh"], row["invoice"]["total"]) for row in rows] == [
        (120, 300 + 3600 + 477),
        (180, 450 + 5400 + 716),
    ]
    shown = shop.shown()
    assert (shown["job"]["request"]["usage"], shown["basis"]["half_hours"]) == ({"kwh": "180"}, True)
    shop.from_grid(*DECEMBER, kwh="0.5", revision=1)
    shop.must("bills", "verify", TOKYO)


def test_a_total_is_never_split_by_guess(shop):
    shop.sign(contract("1", supply_end="2025-11-20"), contract("2", start="2025-11-20"))
    shop.read(reading(*DECEMBER, 300))
    assert [row["outcome"] for row in shop.month("2025-12")] == ["waiting", "waiting"]


def test_a_new_contract_is_listed_once_it_must_have_had_a_reading_day(shop):
    shop.sign(contract("1", start="2025-11-05"))
    nothing = shop.must("bill", "--month", "2025-11", "--json")
    assert (nothing.out, "No stored contract has days" in nothing.err) == ("", True)
    assert told(shop.month("2025-12")) == [("1", "incomplete_usage")]


def test_a_first_bill_waits_only_if_it_depends_on_a_period_that_is_not_known(shop):
    shop.sign(contract("1", start="2025-11-25"), contract("2", OTHER, "2025-11-25", plan="kt"))
    for point in (TOKYO, OTHER):
        shop.from_grid("2025-11-25", "2025-12-10", "0.25", point)
    assert shop.totals("2025-12") == ["incomplete_usage", 900 + 5400 + 716]
    shop.sign(contract("1", start="2025-11-25", reading_day=10))
    assert shop.totals("2025-12")[0] == 450 + 5400 + 716


def test_a_reading_day_that_drifts_over_the_first_gives_one_month_two_bills_and_the_next_none(shop):
    shop.sign(contract("1"))
    days = ["2025-11-01", "2025-12-01", "2025-12-31", "2026-02-01"]
    shop.read(*(reading(*days[at : at + 2], 100) for at in range(3)))
    assert shop.totals("2025-12", "--due-date", "2026-01-20", on="2025-12-31") == [
        AT_100,
        "second_bill_of_month",
    ]
    assert shop.totals("2025-12", "--accept", "second_bill_of_month", on="2025-12-31") == [AT_100] * 2
    assert shop.month("2026-01") == []
    assert told(shop.month("2026-02")) == [("1", "billed")]


def test_an_estimate_is_said_on_the_bill_and_its_statement(shop):
    shop.settle("issuer: {name: 例でんき, registration: T1234567890123, phone: 03-0000-0000}")
    shop.sign(contract("1", address="例市1-1"))
    shop.read(reading(*NOVEMBER, 100, estimated="yes"))
    [row] = shop.month("2025-11")
    assert row["notes"] == ["estimated"]
    page = shop.must("bills", "statement", TOKYO).out
    wanted = (
        "協議により定めた推定値",
        "例でんき",
        "T1234567890123",
        "03-0000-0000",
        "例市1-1",
        "発行日 2025年11月15日",
    )
    assert [text for text in wanted if text not in page] == []
    assert "例でんき" not in shop.must("bills", "statement", TOKYO, "--registration", "T" + "0" * 13).out


def test_a_bill_that_would_be_overdue_is_held_until_it_has_a_later_date(shop):
    shop.sign(
        contract("1"),
        contract("2", HOKURIKU, of={"terms": "eneone-hokuriku"}, plan="b", amperes=30, payment="slip"),
    )
    shop.read(reading(*NOVEMBER, 100), reading(*NOVEMBER, 100, HOKURIKU))
    assert shop.totals("2025-11", "--check", on="2025-11-24")[0] == AT_100
    assert shop.totals("2025-11", "--check", on="2025-11-25")[0] == "issued_after_due_date"
    rows = shop.month("2025-11", "--due-date", "2025-12-10", on="2025-11-25")
    assert [row["bill"]["due_date"] for row in rows] == ["2025-12-10", "2026-01-05"]
    shop.must("bills", "verify", TOKYO)

    shop.read(reading(*NOVEMBER, 90), correct="誤検針")
    [corrected] = shop.month("2025-11", "--correct", "誤検針", "--customer", "1", on="2026-02-01")
    assert (corrected["revision"], corrected["bill"]["due_date"]) == (2, "2025-12-10")


def test_the_settings_give_a_due_date_that_the_terms_leave_open(shop):
    shop.sign(contract("1", CHUBU, of={"terms": "telemarker-chubu"}, plan="b", amperes=30))
    shop.read(reading(*NOVEMBER, 100, CHUBU))
    assert shop.totals("2025-11") == ["no_due_date"]
    shop.settle("due_day: 27")
    assert shop.month("2025-11")[0]["bill"]["due_date"] == "2025-12-29"  # The 27th is a Saturday.
    shop.settle("due_day: 10")
    assert told(shop.month("2025-11", "--correct", "念のため")) == [("1", "already_billed")]


def test_a_check_previews_the_month_beside_the_last_and_stores_nothing(shop):
    shop.sign(contract("1"), contract("2", OTHER))
    shop.read(
        reading(*NOVEMBER, 100),
        reading(*DECEMBER, 200),
        reading(*NOVEMBER, 100, OTHER),
        reading(*DECEMBER, 100, OTHER),
    )
    shop.month("2025-11")
    lines = [
        " ".join(line.split())
        for line in shop.must("bill", "--month", "2025-12", "--on", "2025-12-15", "--check").out.splitlines()
    ]
    assert {"2025-11 2 200 8,596", "2025-12 2 300 11,994", "Change +0 +100 +3,398"} <= set(lines)
    assert f"{TOKYO} 例1 100 → 200 4,298 → 7,696 +3,398" in lines
    assert told(shop.month("2025-12")) == [("1", "billed"), ("2", "billed")]


@pytest.mark.parametrize(
    "arguments",
    [
        (),
        ("file.csv", "--month", "2025-11"),
        ("file.csv", "--on", "2025-11-15"),
        ("--month", "June"),
        ("--month", "2025-11", "--sheet", "x"),
    ],
)
def test_wrong_usage_starts_no_book(shop, arguments):
    assert shop("bill", *arguments).code == 2
    assert not (shop.folder / "book.db").exists()


def test_a_due_date_before_the_day_of_issue_is_refused(shop):
    shop.sign(contract("1"))
    done = shop("bill", "--month", "2025-11", "--on", "2025-12-01", "--due-date", "2025-11-30")
    assert (done.code, "must not be before the day of issue" in done.err) == (1, True)
