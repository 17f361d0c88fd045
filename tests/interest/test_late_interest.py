"""Late interest. 36,500 yen at 10% is 10 yen a day."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.rules import (
    BUNDLED,
    ENEONE,
    EURUS,
    PRICES_ONLY,
    QENEST,
    TELEMARKER,
    WAKAYAMA,
    edited,
    folder_with,
    refused,
)
from yakkan.interest.request import Debt, InterestRequest
from yakkan.interest.use_cases import late_interest

ALL = [ENEONE, TELEMARKER, WAKAYAMA, QENEST, EURUS]
OCTOBER = {"previous_reading": "2025-10-10", "reading": "2025-11-10"}


def ask(terms, source=BUNDLED, **fields):
    one = {} if "bills" in fields else {"charge": 36500, "levy": 0, "due_date": "2026-01-10"}
    answer = late_interest({"terms": terms} | one | fields, source).document()
    assert sum(Decimal(line["amount"]) for line in answer["lines"]) == answer["total"]
    return answer


def paid(*payments):
    return [{"on": f"2026-{day}", "amount": amount} for day, amount in payments]


def stretches(answer):
    return [(s["bill"], s["days"], s["balance"]) for s in answer["lines"] if s["code"] == "interest"]


@pytest.mark.parametrize("terms", ALL)
def test_days_start_after_the_due_date_and_are_never_negative(terms):
    days = [ask(terms, paid_on=f"2026-01-{day:02}")["days"] for day in (1, 10, 11, 12)]
    assert days == ([0, 0, 0, 1] if terms == WAKAYAMA else [0, 0, 1, 2])
    assert ask(terms, paid_on="2020-01-01")["interest"] == 0


def test_a_half_yen_is_rounded_up_only_by_qenest():
    # 2,007 − 182 of tax is 1,825, which bears 0.5 yen a day.
    def interest(terms, charge):
        return ask(terms, charge=charge, paid_on="2026-01-11")["interest"]

    assert [interest(QENEST, 2006), interest(QENEST, 2007), interest(ENEONE, 2007)] == [0, 1, 0]


def test_only_two_retailers_charge_for_notices():
    assert [ask(terms, paid_on="2026-02-01", notices=3)["fees"] for terms in ALL] == [0, 990, 990, 0, 0]


def test_only_eneone_exempts_its_own_late_debit():
    answers = [ask(terms, paid_on="2026-02-01", debited_late_by_retailer=True) for terms in ALL]
    assert [answer["interest"] > 0 for answer in answers] == [False, True, True, True, True]
    assert answers[0]["clause"] == "24(1)"


def test_other_debts_bear_interest_where_the_terms_say_so():
    answers = [ask(terms, paid_on="2026-02-01", other_debt=True, levy=None) for terms in ALL]
    assert [answer["interest"] > 0 for answer in answers] == [False, False, True, False, True]


def test_a_bill_of_nothing_is_late_but_bears_nothing():
    answer = ask(ENEONE, charge=0, paid_on="2026-01-20")
    assert (answer["days"], answer["interest"]) == (10, 0)


def test_the_leap_year_setting_splits_the_days_at_new_year(tmp_path):
    actual = edited(tmp_path, TELEMARKER, "leap_year_days: 365", "leap_year_days: 366")
    dates = {"due_date": "2027-12-21", "paid_on": "2028-12-31"}
    assert [ask(TELEMARKER, source, **dates)["interest"] for source in (BUNDLED, actual)] == [3760, 3750]


@pytest.mark.parametrize(
    ("terms", "fields", "due"),
    [
        (ENEONE, {"payment": "direct_debit"}, "2026-01-06"),
        (ENEONE, {"payment": "slip", "supply_end": "2025-10-20"}, "2025-12-05"),
        (WAKAYAMA, {}, "2025-12-10"),
        (QENEST, {}, "2025-11-24"),
        (EURUS, {"payment": "transfer"}, "2026-01-05"),
        (TELEMARKER, {"period": OCTOBER | {"due_date": "2025-12-27"}}, "2025-12-29"),
    ],
)
def test_a_period_gives_the_due_date(terms, fields, due):
    assert (
        ask(terms, **{"due_date": None, "period": OCTOBER, "paid_on": "2026-02-01"} | fields)["due_date"]
        == due
    )


def test_interest_stays_owed_when_part_payments_have_cleared_the_charge():
    answer = ask(TELEMARKER, payments=paid(("01-30", 18250), ("01-20", 18250)))
    assert stretches(answer) == [(0, 10, 36500), (0, 10, 18250)]
    assert (answer["interest"], answer["unpaid"]) == (150, 0)


def test_a_part_payment_takes_its_share_off_the_principal():
    # 40,150 less 3,650 of tax is 36,500, of which half is paid before the due date.
    assert ask(ENEONE, charge=40150, payments=paid(("01-05", 20075)), paid_on="2026-01-20")["interest"] == 50


def test_payments_go_to_the_oldest_bill_first():
    bills = [{"charge": 36500, "due_date": "2026-02-10"}, {"charge": 36500, "due_date": "2026-01-10"}]
    answer = ask(TELEMARKER, bills=bills, payments=paid(("02-20", 54750)), as_of="2026-03-02")
    assert stretches(answer) == [(0, 10, 36500), (0, 10, 18250), (1, 41, 36500)]
    assert (answer["interest"], answer["unpaid"], answer["clause"]) == (560, 18250, "19(3)、19(5)")


def test_a_request_may_be_given_as_its_class():
    bill = Debt(charge=36500, due_date=date(2026, 1, 10))
    request = InterestRequest(terms=TELEMARKER, bills=(bill,), paid_on=date(2026, 1, 20))
    [line] = late_interest(request, BUNDLED).lines
    assert (line.amount, line.first_day, line.last_day) == ("100.00", date(2026, 1, 11), date(2026, 1, 20))


def test_only_a_line_of_interest_has_days_and_a_balance():
    lines = ask(TELEMARKER, charge=36501, paid_on="2026-02-20", notices=1)["lines"]
    common = {"bill", "code", "label", "amount", "clause", "working"}
    assert {line["code"]: set(line) - common for line in lines} == {
        "interest": {"first_day", "last_day", "days", "balance"},
        "rounding": set(),
        "notice_fee": set(),
    }


def test_what_is_paid_beyond_the_charges_is_reported():
    assert ask(TELEMARKER, payments=paid(("01-20", 37000)))["overpaid"] == 500


@given(terms=st.sampled_from(ALL), charge=st.integers(2, 10**7), late=st.integers(-5, 800), data=st.data())
def test_paying_in_two_parts_on_one_day_changes_nothing(terms, charge, late, data):
    day, part = str(date(2026, 1, 10) + timedelta(late)), data.draw(st.integers(1, charge - 1))
    bill = {"charge": charge, "levy": charge // 9, "paid_on": day}
    split, whole = ask(terms, payments=[{"on": day, "amount": part}], **bill), ask(terms, **bill)
    assert (split["days"], split["interest"]) == (whole["days"], whole["interest"])


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"charge": None}, "charge"),
        ({"charge": -1}, "charge"),
        ({"levy": None}, "levy"),
        ({"levy": 36501}, "levy"),
        ({"paid_on": None}, "paid_on"),
        ({"paid_on": None, "payments": paid(("01-20", 36499))}, "paid_on"),
        ({"payments": paid(("02-02", 1))}, "payments[0].on"),
        ({"due_date": None}, "due_date"),
        ({"period": OCTOBER}, "due_date"),
        ({"due_date": None, "period": OCTOBER, "payment": "card"}, "due_date"),
        ({"debited_late_by_retailer": True, "payment": "slip"}, "debited_late_by_retailer"),
        ({"bills": [{"charge": 1, "due_date": "2026-01-10"}]}, "bills[0].levy"),
        ({"bills": [{"charge": 1}], "notices": 1}, ""),
    ],
)
def test_refusals(fields, field):
    assert refused(ask, ENEONE, **{"paid_on": "2026-02-01"} | fields) == ("invalid_request", field)


def test_the_due_date_chooses_the_version():
    assert refused(ask, ENEONE, due_date="2023-06-30", paid_on="2023-08-01") == (
        "no_terms_in_force",
        "due_date",
    )
    assert ask(ENEONE, due_date="2023-07-01", paid_on="2023-08-01")["days"] == 31


def test_terms_without_the_section_say_so(tmp_path):
    small = folder_with(tmp_path, PRICES_ONLY)
    assert refused(ask, "small", small, paid_on="2026-02-01") == ("contract_not_allowed", "terms")
