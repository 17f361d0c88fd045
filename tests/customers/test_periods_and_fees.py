"""What the month is given. Expected amounts are model-labelled, from the terms' fee tables."""

import pytest

from tests.support.customers import ENEONE, EURUS, TELEMARKER, WAKAYAMA, day, lacking
from yakkan.core.calendar import Span
from yakkan.core.problems import Problem
from yakkan.customers.contract import terms_on
from yakkan.customers.fees import fees_for
from yakkan.customers.periods import priced_as
from yakkan.pricing.request import Period
from yakkan.rates.files.folder import Folder

MEASURED = lacking(EURUS, "kw") | {"demand_history": [200]}


def stated(book, entry, previous_reading, reading):
    period = Period(previous_reading=previous_reading, reading=reading)
    terms = terms_on(Folder.bundled(), entry["terms"], period.reading)
    plan, contract = priced_as(book.contracts(entry)[0], period, terms)
    return {"plan": plan} | contract.model_dump(mode="json", exclude_defaults=True)


def fees(book, entry, start, end, charges=None):
    def charges_before(days):
        return charges[str(days.start), str(days.end)]

    found = fees_for(book.contracts(entry)[0], Span(day(start), day(end)), Folder.bundled(), charges_before)
    return [(fee.code, fee.amount) for fee in found]


def test_a_period_has_only_its_own_changes_and_events(book):
    book.store(TELEMARKER)
    april = stated(book, TELEMARKER, "2025-04-10", "2025-05-10")
    assert april == {"plan": "b", "amperes": "30"}
    events = {
        "suspensions": [{"from": "2025-06-05", "until": "2025-06-12"}],
        "outages": [{"date": "2025-05-10", "minutes": 60}],
    }
    book.store(TELEMARKER | events | {"from": "2025-05-20", "amperes": 60, "supply_end": "2025-07-10"})
    assert stated(book, TELEMARKER, "2025-04-10", "2025-05-10") == april
    assert stated(book, TELEMARKER, "2025-05-10", "2025-06-10") == april | events | {
        "changes": [{"from": "2025-05-20", "plan": "b", "amperes": "60"}],
        "suspensions": [{"from": "2025-06-05", "until": "2025-06-10"}],
    }
    assert stated(book, TELEMARKER, "2025-06-10", "2025-07-10") == {
        "plan": "b",
        "amperes": "60",
        "supply_end": "2025-07-10",
        "suspensions": [{"from": "2025-06-10", "until": "2025-06-12"}],
    }


def test_a_change_that_turns_out_to_fall_within_a_period_stops_its_bill(book):
    book.store(ENEONE, ENEONE | {"from": "2025-05-10", "amperes": 40})
    with pytest.raises(Problem, match=r"only on a reading day \(38\)"):
        stated(book, ENEONE, "2025-04-10", "2025-05-12")


@pytest.mark.parametrize(
    ("entry", "borne"), [(ENEONE, [False, True, True, False]), (TELEMARKER, [True, True, False, False])]
)
def test_the_paper_fee_comes_on_the_bill_that_the_terms_name(book, entry, borne):
    book.store(entry | {"options": ["paper_statement"]}, entry | {"from": "2025-03-10"})
    periods = [(f"2025-0{month}-10", f"2025-0{month + 1}-10") for month in (1, 2, 3, 4)]
    assert ["options" in stated(book, entry, *period) for period in periods] == borne


def test_a_removal_of_equipment_is_stated_for_as_long_as_it_counts(book):
    book.store(MEASURED | {"equipment": [{"change": "removed", "on": "2025-03-15", "agreed_kw": 100}]})
    periods = [("2025-02-01", "2025-03-01"), ("2025-03-01", "2025-04-01"), ("2026-02-01", "2026-03-01")]
    periods.append(("2026-04-01", "2026-05-01"))
    assert ["equipment" in stated(book, EURUS, *each) for each in periods] == [False, True, True, False]


@pytest.mark.parametrize(
    ("entry", "end", "yen"),
    [
        (ENEONE, {"supply_end": "2026-01-09"}, 3300),
        (ENEONE, {"supply_end": "2026-01-10"}, 0),
        (ENEONE, {"supply_end": "2026-01-09", "end_reason": "terminated"}, 0),
        (ENEONE, {"supply_end": "2026-01-09", "fee": {"amount": 0}}, 0),
        (ENEONE, {"supply_end": "2026-01-09", "fee": {"amount": 1000, "tax": "added"}}, 1100),
        (TELEMARKER, {"supply_end": "2026-12-31"}, 10450),
        (TELEMARKER, {"supply_end": "2027-01-05"}, 0),
        (WAKAYAMA, {"supply_end": "2026-01-09"}, 2200),
        (WAKAYAMA | {"options": ["long_term"]}, {"supply_end": "2026-06-01"}, 3300),
    ],
)
def test_a_leaving_fee_is_shown_at_once_and_goes_on_the_last_bill(book, entry, end, yen):
    assert sum(fee["amount"] for fee in book.store(entry, entry | end)["fees"]) == yen
    assert fees(book, entry, "2025-12-10", end["supply_end"]) == ([("leaving_fee", yen)] if yen else [])
    assert fees(book, entry, "2025-11-10", "2025-12-10") == []


def test_a_change_fee_goes_on_the_bill_with_the_day_of_a_new_plan_or_size(book):
    larger = WAKAYAMA | {"from": "2025-05-10", "kva": 12}
    assert [fee["amount"] for fee in book.store(WAKAYAMA, larger)["fees"]] == [550]
    assert book.store(larger | {"from": "2025-06-15", "payment": "card"})["fees"] == []
    periods = [(f"2025-0{month}-10", f"2025-0{month + 1}-10") for month in (4, 5, 6)]
    assert [fees(book, WAKAYAMA, *period) for period in periods] == [[], [("change_fee", 550)], []]


def test_power_that_is_given_up_early_is_settled_once(book):
    less = EURUS | {"from": "2025-07-01", "kw": 450}
    assert "2025-01-01 to 2025-06-30" in book.store(EURUS, less)["notes"][0]
    book.store(less | {"supply_end": "2025-10-01"})
    charges = {("2025-01-01", "2025-07-01"): 20_000_000, ("2025-07-01", "2025-10-01"): 8_000_000}
    assert fees(book, EURUS, "2025-07-01", "2025-08-01", charges) == [("settlement", 1_000_000)]
    # 20% of the remaining 450/600 of 20,000,000, and of all 8,000,000.
    assert fees(book, EURUS, "2025-09-01", "2025-10-01", charges) == [("settlement", 4_600_000)]


def test_only_the_charges_since_a_recent_increase_are_asked_for(book):
    book.store(EURUS, EURUS | {"from": "2026-03-01", "kw": 800, "supply_end": "2026-06-01"})
    charges = {("2026-03-01", "2026-06-01"): 10_000_000}
    assert fees(book, EURUS, "2026-05-01", "2026-06-01", charges) == [("settlement", 500_000)]


@pytest.mark.parametrize(
    ("reason", "owed"), [("own_choice", [("settlement", 1_000_000)]), ("price_rise", [])]
)
def test_measured_power_is_settled_whole(book, reason, owed):
    book.store(MEASURED | {"supply_end": "2025-07-01", "end_reason": reason})
    assert fees(book, EURUS, "2025-06-01", "2025-07-01", {("2025-01-01", "2025-07-01"): 5_000_000}) == owed


def test_a_settlement_that_cannot_be_worked_out_is_stated(book):
    last = MEASURED | {"from": "2026-03-01", "kw": 600, "supply_end": "2026-06-01"}
    book.store(MEASURED, last)
    with pytest.raises(Problem, match="state it"):
        fees(book, EURUS, "2026-05-01", "2026-06-01")
    book.store(last | {"fee": {"amount": 123_000}})
    assert fees(book, EURUS, "2026-05-01", "2026-06-01") == [("settlement", 123_000)]
