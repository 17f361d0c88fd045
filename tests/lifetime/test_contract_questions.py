"""The dates and costs of ending, changing and breaking a contract."""

import pytest

from tests.support.rules import (
    BUNDLED,
    ENEONE,
    EURUS,
    PRICES_ONLY,
    QENEST,
    TELEMARKER,
    WAKAYAMA,
    folder_with,
    refused,
)
from yakkan.lifetime.use_cases import contract_question

SETTLED = {"supply_start": "2023-10-01", "reading_day": 1}


def ask(terms, contract=None, source=BUNDLED, **question):
    return contract_question({"terms": terms, "contract": contract or {}} | question, source).document()


def dates(answer):
    return {code: each["date"] for code, each in answer["dates"].items()}


def notes(answer):
    return [note["code"] for note in answer["notes"]]


def leaving(end, **more):
    return {"on": min(end, "2025-09-01"), "supply_end": end, "by_agreement": True} | more


def held(*stretches):
    history = [{"from": start, "kw": kw, "charges": charges} for start, kw, charges in stretches]
    return {"supply_start": stretches[0][0], "reading_day": 1, "power_history": history}


@pytest.mark.parametrize(
    ("terms", "plan", "options", "start", "last_charged", "first_free", "fee"),
    [
        (ENEONE, None, [], "2025-04-15", "2026-04-14", "2026-04-15", 3300),
        (ENEONE, None, [], "2024-02-29", "2025-02-28", "2025-03-01", 3300),
        (WAKAYAMA, "shop-b", [], "2025-04-15", "2026-04-14", "2026-04-15", 2200),
        (WAKAYAMA, "power", ["long_term"], "2025-04-15", "2027-04-14", "2027-04-15", 3300),
        (WAKAYAMA, "house-a", [], "2025-04-15", "2026-04-14", "2026-04-15", 0),
        (TELEMARKER, None, [], "2024-04-15", "2026-03-31", "2026-04-01", 10450),
        (TELEMARKER, None, [], "2024-04-15", "2026-04-16", "2026-04-15", 10450),
        (TELEMARKER, None, [], "2024-04-15", "2028-03-31", "2028-04-01", 10450),
        (TELEMARKER, None, [], "2024-04-01", "2026-04-02", "2026-04-01", 10450),
    ],
)
def test_leaving_fees(terms, plan, options, start, last_charged, first_free, fee):
    contract = {"supply_start": start, "options": options}
    totals = [
        ask(terms, contract, plan=plan, leave=leaving(end))["total"] for end in (last_charged, first_free)
    ]
    assert totals == [fee, 0]


def test_no_leaving_fee_is_owed_when_the_retailer_terminates():
    answer = ask(ENEONE, {"supply_start": "2025-04-15"}, leave=leaving("2025-10-01", reason="terminated"))
    assert (answer["total"], notes(answer)) == (0, ["waived"])


def test_a_plans_own_fee_comes_from_the_request():
    assert ask(QENEST, {"plan_fee": 2000}, leave={"on": "2026-01-05"})["total"] == 2000
    assert notes(ask(QENEST, leave={"on": "2026-01-05"})) == ["plan_fee_unknown"]


@pytest.mark.parametrize(
    ("terms", "on", "wished", "end"),
    [
        (ENEONE, "2025-03-10", "2025-03-29", "2025-03-30"),
        (ENEONE, "2025-03-10", "2025-03-30", "2025-03-30"),
        (ENEONE, "2025-03-10", "2025-03-31", "2025-03-31"),
        (TELEMARKER, "2025-03-10", "2025-03-11", "2025-03-11"),
        (QENEST, "2026-01-05", None, "2026-01-08"),
        (QENEST, "2026-01-08", None, "2026-01-14"),  # over a weekend and Coming of Age Day
        (EURUS, "2025-03-10", None, "2025-07-01"),
        (EURUS, "2025-03-02", None, "2025-06-01"),
        (EURUS, "2025-03-03", None, "2025-07-01"),  # 1 June is the 90th day
        (EURUS, "2025-03-10", "2025-08-15", "2025-09-01"),
    ],
)
def test_notice_for_leaving(terms, on, wished, end):
    answer = ask(terms, SETTLED, leave={"on": on, "supply_end": wished})
    assert dates(answer)["supply_end"] == end
    assert ("later_than_wished" in notes(answer)) == (wished not in (None, end))


@pytest.mark.parametrize(
    ("terms", "on", "start", "total"),
    [
        (ENEONE, "2025-03-31", "2025-04-01", 0),
        (ENEONE, "2025-04-01", "2025-05-01", 0),
        (WAKAYAMA, "2025-04-10", "2025-04-10", 550),
        (EURUS, "2025-03-20", "2025-05-01", 0),
        (EURUS, "2025-03-21", "2025-06-01", 0),
    ],
)
def test_changes(terms, on, start, total):
    answer = ask(terms, SETTLED, change={"on": on, "kw": 10})
    assert (dates(answer)["takes_effect"], answer["total"]) == (start, total)


NEW = held(("2025-01-01", 600, 20_000_000))
RAISED = held(("2023-10-01", 500, None), ("2025-01-01", 600, 12_000_000))
BOTH = held(("2025-01-01", 500, 5_000_000), ("2025-04-01", 600, 12_000_000))
LOWERED = held(("2025-01-01", 600, 6_000_000), ("2025-04-01", 450, 9_000_000))


@pytest.mark.parametrize(
    ("contract", "day", "kw", "total"),
    [
        (NEW, "2025-12-31", 450, 1_000_000),
        (NEW, "2026-01-01", 450, 0),
        (NEW, "2025-12-31", 700, 0),
        (RAISED, "2025-12-31", 550, 200_000),
        (RAISED, "2025-12-31", 300, 400_000),  # only the 100 kW that were added
        (RAISED, "2026-01-01", 300, 0),
        (BOTH, "2025-12-01", 450, 100_000 + 600_000),
        (BOTH, "2026-01-01", 450, 400_000),
        (LOWERED, "2025-12-01", 300, 300_000 + 600_000),
    ],
)
def test_reducing_within_a_year_reprices_that_share(contract, day, kw, total):
    answer = ask(EURUS, contract, change={"on": "2025-05-01", "from": day, "kw": kw, "by_agreement": True})
    assert (answer["total"], notes(answer)) == (total, ["consent_needed"] if total else [])


def test_leaving_within_a_year_is_settled_unless_excused():
    reasons = ("own_choice", "terminated", "price_rise", "force_majeure")
    totals = [ask(EURUS, NEW, leave=leaving("2025-12-01", reason=reason))["total"] for reason in reasons]
    assert totals == [4_000_000, 4_000_000, 0, 0]


@pytest.mark.parametrize(
    ("terms", "on", "notice_by", "renews", "late"),
    [
        (ENEONE, "2025-09-15", "2025-09-15", "2025-10-01", False),
        (ENEONE, "2025-09-16", "2025-09-15", "2025-10-01", True),
        (EURUS, "2025-10-01", "2026-07-02", "2026-10-01", False),
        (WAKAYAMA, "2025-09-30", "2025-09-30", "2025-10-01", False),
        (TELEMARKER, "2025-10-01", "2027-09-30", "2027-10-01", False),
    ],
)
def test_renewal(terms, on, notice_by, renews, late):
    answer = ask(terms, SETTLED, renewal={"on": on})
    assert (dates(answer)["notice_by"], dates(answer)["renews"], bool(notes(answer))) == (
        notice_by,
        renews,
        late,
    )


@pytest.mark.parametrize(
    ("terms", "announced", "object_by", "applies"),
    [
        (EURUS, "2025-12-02", "2026-03-17", "2026-04-01"),
        (EURUS, "2025-12-03", "2026-03-18", "2026-04-02"),
        (QENEST, None, "2026-03-18", "2026-05-01"),
        (TELEMARKER, None, "2026-05-01", "2026-04-01"),
        (WAKAYAMA, None, "2026-05-01", "2026-04-01"),
        (ENEONE, None, None, "2026-04-01"),
    ],
)
def test_price_changes(terms, announced, object_by, applies):
    found = dates(ask(terms, SETTLED, price_change={"on": "2026-04-01", "announced_on": announced}))
    assert (found.get("object_by"), found["applies_from"]) == (object_by, applies)


@pytest.mark.parametrize(
    ("terms", "due", "notice", "suspension", "termination"),
    [
        *((terms, "2026-01-06", None, None, "2026-01-22") for terms in (ENEONE, TELEMARKER, WAKAYAMA)),
        (ENEONE, "2026-01-06", "2026-02-01", None, "2026-02-16"),
        (QENEST, "2026-01-06", None, None, "2026-01-07"),
        (EURUS, "2026-03-27", "2026-04-01", "2026-05-03", "2026-05-13"),
        (EURUS, "2026-04-30", None, "2026-06-06", "2026-06-16"),
    ],
)
def test_arrears(terms, due, notice, suspension, termination):
    found = dates(ask(terms, arrears={"on": due, "notice_on": notice}))
    assert (found.get("suspension_from"), found["termination_from"]) == (suspension, termination)


def test_business_day_deadlines():
    # January has 14 bank days from the 13th, February 18, and March its 18th on the 26th.
    assert dates(ask(QENEST, start={"on": "2026-01-12"})) == {"supply_starts_by": "2026-03-26"}
    assert dates(ask(EURUS, invoice={"on": "2026-01-01"})) == {"invoice_by": "2026-01-19"}


@pytest.mark.parametrize("terms", [ENEONE, TELEMARKER, QENEST, EURUS])
def test_the_penalty_is_threefold_for_at_most_six_months_of_an_unknown_span(terms):
    def total(months, known):
        evaded = [{"correct": 9000, "billed": 8000}] * months
        return ask(terms, penalty={"on": "2026-01-06", "months": evaded, "span_known": known})["total"]

    assert [total(7, True), total(7, False), total(6, False), total(5, False)] == [21000, 18000, 18000, 15000]


def test_eurus_passes_on_the_grid_companys_claim():
    assert ask(EURUS, penalty={"on": "2026-01-06", "claimed": 123456})["total"] == 123456


ON = {"on": "2025-05-01"}


@pytest.mark.parametrize(
    ("terms", "fields", "code", "field"),
    [
        (ENEONE, {}, "invalid_request", ""),
        (ENEONE, {"leave": ON, "change": ON}, "invalid_request", ""),
        (ENEONE, {"leave": ON}, "invalid_request", "contract.supply_start"),
        (ENEONE, {"change": ON}, "invalid_request", "contract.reading_day"),
        (
            ENEONE,
            {"leave": leaving("2023-10-01"), "contract": SETTLED},
            "invalid_request",
            "leave.supply_end",
        ),
        (ENEONE, {"penalty": ON | {"claimed": 1}}, "invalid_request", "penalty.claimed"),
        (ENEONE, {"renewal": {"on": "2023-06-30"}}, "no_terms_in_force", "renewal.on"),
        (WAKAYAMA, {"leave": ON}, "invalid_request", "plan"),
        (WAKAYAMA, {"penalty": ON}, "contract_not_allowed", "penalty"),
        (
            WAKAYAMA,
            {"leave": ON, "contract": {"options": ["longterm"]}},
            "contract_not_allowed",
            "contract.options[0]",
        ),
        (
            EURUS,
            {"leave": ON, "contract": NEW | {"power_history": []}},
            "invalid_request",
            "contract.power_history",
        ),
        (
            EURUS,
            {"leave": ON, "contract": NEW | {"supply_start": "2024-12-01"}},
            "invalid_request",
            "contract.power_history[0].from",
        ),
    ],
)
def test_refusals(terms, fields, code, field):
    assert refused(ask, terms, **fields) == (code, field)


@pytest.mark.parametrize(
    "question", ["start", "invoice", "renewal", "leave", "change", "price_change", "arrears", "penalty"]
)
def test_terms_without_the_section_say_so(tmp_path, question):
    small = folder_with(tmp_path, PRICES_ONLY)
    assert refused(ask, "small", None, small, **{question: ON}) == ("contract_not_allowed", question)


@pytest.mark.parametrize(("terms", "clause"), [(TELEMARKER, "35"), (EURUS, "第21条第1項")])
def test_a_retailer_that_terminates_gives_fifteen_days(terms, clause):
    answer = ask(
        terms, SETTLED, leave={"on": "2025-06-10", "supply_end": "2025-06-11", "reason": "terminated"}
    )
    assert dates(answer)["supply_end"] == "2025-06-25"
    assert answer["dates"]["supply_end"]["clause"].startswith(clause)


def test_a_free_window_that_closes_at_renewal_has_its_last_day():
    answer = ask(TELEMARKER, {"supply_start": "2024-04-15"}, leave=leaving("2026-03-15"))
    assert (dates(answer)["free_from"], dates(answer)["free_until"]) == ("2026-04-01", "2026-04-15")


def test_short_notice_warns_of_the_fee_that_an_earlier_end_would_cost():
    answer = ask(
        ENEONE, {"supply_start": "2024-04-15"}, leave={"on": "2025-04-01", "supply_end": "2025-04-10"}
    )
    assert (answer["total"], notes(answer)) == (0, ["later_than_wished", "fee_if_earlier"])
