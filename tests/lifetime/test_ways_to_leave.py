"""Each way of ending a contract, and when the terms accept it. Values are model-labelled from the terms."""

import pytest

from tests.support.rules import BUNDLED, ENEONE, EURUS, QENEST, TELEMARKER, WAKAYAMA, refused
from yakkan.lifetime.use_cases import contract_question

NEW = {"supply_start": "2025-01-01", "reading_day": 1}
NEW_FACTORY = NEW | {"power_history": [{"from": "2025-01-01", "kw": 600, "charges": 20_000_000}]}
RAISED = {
    "supply_start": "2024-01-15",
    "reading_day": 1,
    "power_history": [
        {"from": "2024-01-15", "kw": 500},
        {"from": "2025-06-01", "kw": 600, "charges": 6_000_000},
    ],
}


def ask(terms, contract=NEW, **question):
    plan = {"plan": "shop-b"} if terms == WAKAYAMA else {}
    return contract_question({"terms": terms, "contract": contract} | plan | question, BUNDLED)


def leave(terms, contract, on, end=None, **more):
    """The end, what is owed, and the notes' codes."""
    answer = ask(terms, contract, leave={"on": on, "supply_end": end} | more)
    return str(answer.dates["supply_end"].date), answer.total, [note.code for note in answer.notes]


@pytest.mark.parametrize(
    ("terms", "contract", "on", "end", "prices_from", "ends", "total"),
    [
        (EURUS, NEW_FACTORY, "2025-06-16", "2025-07-01", None, "2025-07-01", 0),
        (EURUS, NEW_FACTORY, "2025-06-17", "2025-07-01", None, "2025-10-01", 4_000_000),
        (EURUS, NEW_FACTORY, "2025-06-16", None, "2025-07-01", "2025-07-01", 0),
        (EURUS, NEW_FACTORY, "2025-06-17", "2025-08-01", "2025-07-01", "2025-10-01", 4_000_000),
        (QENEST, {"plan_fee": 2000}, "2026-03-18", "2026-04-01", None, "2026-04-01", 0),
        (QENEST, {"plan_fee": 2000}, "2026-03-31", "2026-04-01", None, "2026-04-03", 2000),
        (TELEMARKER, NEW, "2025-07-01", "2025-07-10", "2025-06-01", "2025-07-10", 0),
        (TELEMARKER, NEW, "2025-07-02", "2025-07-10", "2025-06-01", "2025-07-10", 10450),
        (TELEMARKER, NEW, "2025-07-01", "2025-07-10", None, "2025-07-10", 10450),
        (WAKAYAMA, NEW, "2025-07-01", "2025-07-10", "2025-06-01", "2025-07-10", 0),
        (WAKAYAMA, NEW, "2025-07-02", "2025-07-10", "2025-06-01", "2025-07-10", 2200),
        (ENEONE, NEW, "2025-06-01", "2025-06-02", "2025-07-01", "2025-06-21", 3300),
    ],
)
def test_a_price_rise_is_an_exit_only_in_time(terms, contract, on, end, prices_from, ends, total):
    day, owed, notes = leave(terms, contract, on, end, reason="price_rise", prices_from=prices_from)
    assert (day, owed, "ordinary_notice" in notes) == (ends, total, total > 0)


def test_force_majeure_is_an_exit_only_where_the_terms_give_it():
    asked = "2025-06-01", "2025-06-02"
    assert leave(EURUS, NEW_FACTORY, *asked, reason="force_majeure")[:2] == ("2025-06-02", 0)
    assert leave(ENEONE, NEW, *asked, reason="force_majeure")[:2] == ("2025-06-21", 3300)


def test_a_retailer_without_cause_gives_ninety_days_and_settles_nothing():
    assert leave(EURUS, NEW_FACTORY, "2025-03-10", reason="without_cause") == ("2025-07-01", 0, ["waived"])
    question = {"on": "2025-03-10", "reason": "without_cause"}
    assert refused(ask, ENEONE, leave=question) == ("contract_not_allowed", "leave.reason")


@pytest.mark.parametrize(
    ("terms", "contract", "on", "ends", "total", "late"),
    [
        (EURUS, RAISED, "2025-10-16", "2026-01-15", 0, False),  # 90 days before 14 January
        (EURUS, RAISED, "2025-10-17", "2027-01-15", 0, True),
        (ENEONE, NEW, "2025-12-16", "2026-01-01", 0, False),
        (ENEONE, NEW, "2025-12-17", "2027-01-01", 0, True),
        (TELEMARKER, NEW, "2026-12-31", "2027-01-01", 0, False),
        (WAKAYAMA, NEW | {"options": ["long_term"]}, "2025-12-31", "2026-01-01", 3300, False),
    ],
)
def test_not_renewing(terms, contract, on, ends, total, late):
    day, owed, notes = leave(terms, contract, on, reason="not_renewed")
    assert (day, owed, "notice_too_late" in notes) == (ends, total, late)


def test_ordinary_notice_takes_the_end_of_a_term_where_that_is_sooner():
    assert leave(ENEONE, NEW, "2025-12-16", "2026-01-01") == ("2026-01-01", 0, [])
    assert leave(ENEONE, NEW, "2025-12-16")[0] == "2026-01-01"
    assert leave(ENEONE, NEW, "2025-12-17", "2026-01-01")[0] == "2026-01-06"
    assert leave(EURUS, RAISED, "2025-10-16", "2026-01-15")[:2] == ("2026-01-15", 0)
    # 6,000,000 × 100 kW / 600 kW × 0.2
    assert leave(EURUS, RAISED, "2025-10-17", "2026-01-15")[:2] == ("2026-02-01", 200_000)


@pytest.mark.parametrize("agreed", [False, True])
@pytest.mark.parametrize("reason", ["own_choice", "price_rise", "force_majeure", "terminated", "not_renewed"])
def test_nothing_is_dated_before_its_notice(reason, agreed):
    asked = {"on": "2025-06-10", "by_agreement": agreed}
    ending = asked | {"supply_end": "2025-06-09", "reason": reason}
    assert refused(ask, ENEONE, leave=ending) == ("invalid_request", "leave.supply_end")
    assert refused(ask, WAKAYAMA, change=asked | {"from": "2025-06-09"}) == ("invalid_request", "change.from")


def test_another_debt_needs_no_month_of_arrears():
    dates = ask(EURUS, arrears={"on": "2026-03-27", "other_debt": True}).dates
    found = [(str(dates[code].date), dates[code].clause) for code in ("suspension_from", "termination_from")]
    assert found == [("2026-04-02", "第15条第3項(2)"), ("2026-04-12", "第21条第1項(8)")]


def test_terms_answer_from_the_day_in_force_though_their_prices_begin_later():
    contract = {"supply_start": "2023-10-01"}
    assert leave(WAKAYAMA, contract, "2024-04-01", "2024-05-20")[1] == 2200
    assert refused(leave, WAKAYAMA, contract, "2024-03-31") == ("no_terms_in_force", "leave.on")
