"""Each condition of each plan, on both sides of its threshold."""

from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import bills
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
from yakkan.core.problems import Problem
from yakkan.eligibility.request import EligibilityRequest, Site
from yakkan.eligibility.use_cases import eligibility

YES, REVIEW, NO = "eligible", "review", "ineligible"
AREA = {ENEONE: "hokuriku", TELEMARKER: "chubu", WAKAYAMA: "kansai", QENEST: "tokyo", EURUS: "tokyo"}
SIZED = [
    (terms, plan_id, plan.size.unit)
    for terms in (ENEONE, TELEMARKER, WAKAYAMA, EURUS)
    for plan_id, plan in BUNDLED.versions(terms)[-1].plans.items()
]


def ask(terms, plan, source=BUNDLED, on=None, **site):
    site = {"area": AREA.get(terms), "has_supply": True, "history": {"kwh": 0, "days": 365}} | site
    request = {"terms": terms, "plan": plan, "on": on, "site": site}
    return eligibility(request, source, date(2026, 1, 1)).document()


def check(answer, rule):
    [found] = [each for each in answer["checks"] if each["rule"] == rule]
    return found


def breaker(amperes, wiring):
    return {"breaker": {"amperes": amperes, "wiring": wiring}}


def history(kwh, days):
    return {"kw": 10, "history": {"kwh": kwh, "days": days}}


@pytest.mark.parametrize("terms", [ENEONE, TELEMARKER])
def test_only_the_listed_amperes_are_offered(terms):
    offered = [
        a for a in (20, 29, 30, "30.4", 35, 40, 50, 60, 61) if ask(terms, "b", amperes=a)["verdict"] == YES
    ]
    assert offered == [30, 40, 50, 60]


@pytest.mark.parametrize(("terms", "plan"), [(ENEONE, "c"), (TELEMARKER, "c"), (WAKAYAMA, "shop-b")])
def test_kva_is_rounded_then_held_against_6_and_50(terms, plan):
    verdicts = [ask(terms, plan, kva=kva)["verdict"] for kva in ("5.49", "5.5", "49.49", "49.5")]
    assert verdicts == [NO, YES, YES, REVIEW]


@pytest.mark.parametrize(
    ("terms", "plan", "site", "verdict"),
    [
        (WAKAYAMA, "house-a", {"kva": "5.49"}, YES),
        (WAKAYAMA, "house-a", {"kva": "5.5"}, NO),
        *((terms, "power", {"kw": "49.49"}, YES) for terms in (ENEONE, TELEMARKER, WAKAYAMA)),
        *((terms, "power", {"kw": "49.5"}, REVIEW) for terms in (ENEONE, TELEMARKER, WAKAYAMA)),
        (ENEONE, "power", {"kw": "0.1"}, YES),
        (WAKAYAMA, "power", {"kw": "0.49"}, NO),
        (WAKAYAMA, "power", {"kw": "0.5"}, YES),
        # Two contracts
        (ENEONE, "b", {"amperes": 60, "other_contract_kw": "43.49"}, YES),
        (ENEONE, "b", {"amperes": 60, "other_contract_kw": "43.5"}, REVIEW),
        (ENEONE, "c", {"kva": 49, "other_contract_kw": "0.5"}, YES),
        (WAKAYAMA, "shop-b", {"kva": 49, "other_contract_kw": "0.5"}, NO),
        (TELEMARKER, "power", {"kw": "0.5", "other_contract_kw": 49}, YES),
        (TELEMARKER, "power", {"kw": 1, "other_contract_kw": 49}, NO),
        (TELEMARKER, "c", {"kva": 50, "other_contract_kw": 0}, REVIEW),
        (WAKAYAMA, "house-a", {"kva": 5, "other_contract_kw": 44}, YES),
        (WAKAYAMA, "house-a", {"kva": 5, "other_contract_kw": 45}, NO),
        (WAKAYAMA, "house-a", {"other_contract_kw": 50}, NO),
        # Load factor: 13% of 10 kW for 30 days is 936 kWh, and 15% for a year is 13,140.
        (TELEMARKER, "power", history("935.49", 30), YES),
        (TELEMARKER, "power", history("935.5", 30), NO),
        (WAKAYAMA, "power", history(13139, 365), YES),
        (WAKAYAMA, "power", history(13140, 365), NO),
        (WAKAYAMA, "power", history(99999, 364), REVIEW),
        (ENEONE, "power", history(99999, 30), YES),
        # Place
        (TELEMARKER, "b", {"amperes": 30, "remote_island": True}, YES),
        (WAKAYAMA, "shop-b", {"kva": 6, "has_supply": False}, YES),
        (WAKAYAMA, "shop-b", {"kva": 6, "area": "chubu"}, NO),
        (ENEONE, "b", {"amperes": 30, "voltage": "high"}, NO),
        (ENEONE, "c", {"kva": 6, "wiring": "1p3w"}, YES),
        (ENEONE, "c", {"kva": 6, "wiring": "3p3w"}, REVIEW),
        (ENEONE, "b", {"amperes": 30, "supply_point": "０５-0000-0000-0000-0000-0001", "area": None}, YES),
        (ENEONE, "b", {"amperes": 30, "supply_point": "03" + "0" * 20}, NO),
        (ENEONE, "b", {"amperes": 30, "supply_point": "05" + "0" * 19}, NO),
        (ENEONE, "b", {"amperes": 30, "supply_point": "05" + "0" * 21}, NO),
        (QENEST, "kt", {"supply_point": "10" + "0" * 20, "area": None}, YES),
        (QENEST, "kt", {"supply_point": "11" + "0" * 20, "area": None}, NO),
        # Voltage
        (QENEST, "standard", {"area": None}, YES),
        (QENEST, "standard", {"kva": "49.49"}, YES),
        (QENEST, "standard", {"kva": "49.5"}, REVIEW),
        (EURUS, "high", {}, YES),
        (EURUS, "high", {"kw": 50}, YES),
        (EURUS, "high", {"kw": 49}, REVIEW),
        (EURUS, "high", {"kw": 49, "voltage": "high"}, YES),
        (EURUS, "high", {"amperes": 30}, NO),
        (EURUS, "extra-high", {"kw": 3000, "voltage": "high"}, NO),
        (EURUS, "extra-high", {"kw": 3000, "voltage": "extra_high"}, YES),
    ],
)
def test_verdict(terms, plan, site, verdict):
    answer = ask(terms, plan, **site)
    assert answer["verdict"] == verdict
    assert all(each["clause"] and each["reason"].endswith("。") for each in answer["checks"])


@pytest.mark.parametrize(
    ("amperes", "wiring", "kva", "verdict"),
    [
        (54, "1p2w100", "5", NO),
        (55, "1p2w100", "6", YES),
        (27, "1p2w200", "5", NO),
        (28, "1p3w", "6", YES),
        (142, "3p3w", "49", YES),
        (143, "3p3w", "50", REVIEW),
    ],
)
def test_a_breaker_gives_the_size(amperes, wiring, kva, verdict):
    [plan] = ask(ENEONE, "c", **breaker(amperes, wiring))["plans"]
    assert (plan["size"], plan["verdict"]) == ({"kva": kva}, verdict)


@pytest.mark.parametrize(("terms", "kva"), [(ENEONE, "12"), (TELEMARKER, "8")])
def test_the_terms_say_whether_a_breaker_or_a_stated_size_comes_first(terms, kva):
    assert ask(terms, "c", kva=8, **breaker(60, "1p3w"))["plans"][0]["size"] == {"kva": kva}


@pytest.mark.parametrize(
    ("terms", "plan", "site", "missing"),
    [
        (ENEONE, "b", {"amperes": 30, "area": None}, ["site.area"]),
        (ENEONE, "c", {"amperes": 60}, ["site.kva"]),
        (ENEONE, "b", breaker(30, "1p3w"), ["site.amperes"]),
        (WAKAYAMA, "house-a", {}, ["site.kva"]),
        (
            TELEMARKER,
            "power",
            {"has_supply": None, "history": None},
            ["site.has_supply", "site.history", "site.kw"],
        ),
        (EURUS, "extra-high", {}, ["site.kw"]),
    ],
)
def test_missing_facts_are_named(terms, plan, site, missing):
    answer = ask(terms, plan, **site)
    assert (answer["verdict"], answer["missing"]) == (REVIEW, missing)


def test_every_failure_is_reported():
    answer = ask(ENEONE, "b", area="tokyo", remote_island=True, amperes=20)
    assert [each["rule"] for each in answer["checks"] if each["outcome"] == "fail"] == [
        "area",
        "remote_island",
        "size_offered",
    ]


def test_the_latest_year_of_months_counts():
    def verdict(*kwh):
        months = [{"kwh": each, "days": 73} for each in kwh]
        return ask(WAKAYAMA, "power", kw=10, history={"months": months})["verdict"]

    assert [verdict(10**6, *[2627] * 5), verdict(0, *[2628] * 5), verdict(*[1] * 4)] == [YES, NO, REVIEW]


def test_both_load_factors_are_reported_and_the_setting_chooses(tmp_path):
    reason = check(ask(TELEMARKER, "power", **history(900, 30)), "load_factor")["reason"]
    assert "12.50%" in reason
    assert "300.00%" in reason
    printed = edited(tmp_path, TELEMARKER, "below_percent: 13", "below_percent: 13\n        hours_per_day: 1")
    assert [ask(TELEMARKER, "power", printed, **history(kwh, 30))["verdict"] for kwh in (38, 39)] == [YES, NO]


@pytest.mark.parametrize(
    ("terms", "plan", "size", "duty"),
    [(ENEONE, "c", {"kva": 6}, 90), (ENEONE, "power", {"kw": 6}, 85), (EURUS, "high", {"kw": 60}, 85)],
)
def test_the_power_factor_duty_is_reported_and_bars_no_one(terms, plan, size, duty):
    answers = [ask(terms, plan, power_factor=f"{duty - 1}.{tenth}", **size) for tenth in (4, 5)]
    assert [(a["verdict"], check(a, "power_factor")["outcome"]) for a in answers] == [
        (YES, "note"),
        (YES, "pass"),
    ]


def test_without_a_plan_every_plan_is_answered():
    answer = ask(WAKAYAMA, None, kva=8)
    assert [plan["verdict"] for plan in answer["plans"]] == [NO, YES, REVIEW]
    assert (answer["verdict"], answer["eligible_plans"]) == (YES, ["shop-b"])


def test_a_request_may_be_given_as_its_class():
    request = EligibilityRequest(terms=WAKAYAMA, site=Site(area="kansai", kva=8))
    assert eligibility(request, BUNDLED, date(2026, 1, 1)).eligible_plans == ("shop-b",)


def test_terms_without_conditions_still_have_their_area(tmp_path):
    small = folder_with(tmp_path, PRICES_ONLY)
    assert [ask("small", "flat", small, area=area)["verdict"] for area in ("tokyo", "chubu")] == [YES, NO]


def test_refusals():
    assert refused(ask, ENEONE, "x") == ("invalid_request", "plan")
    assert refused(ask, ENEONE, "b", on="2023-06-30") == ("no_terms_in_force", "on")
    assert refused(ask, ENEONE, "b", history={"kwh": 1}) == ("invalid_request", "site.history")
    assert refused(ask, ENEONE, "b", history={"kwh": 1, "days": 0}) == (
        "invalid_request",
        "site.history.days",
    )
    assert refused(ask, ENEONE, "b", amperes=0) == ("invalid_request", "site.amperes")


@pytest.mark.parametrize(("terms", "plan", "unit"), SIZED)
@given(
    near=st.sampled_from([0, 5, 30, 49, 60]) | st.integers(0, 70),
    hundredths=st.sampled_from([1, 49, 50, 51, 100]) | st.integers(1, 100),
)
def test_pricing_refuses_exactly_the_ineligible_sizes(terms, plan, unit, near, hundredths):
    size = {unit: near + Decimal(hundredths) / 100}
    if terms == EURUS:
        request = bills.eurus(size, {"half_hours": bills.half_hours(31)}, plan=plan)
    else:
        request = bills.request(terms, plan, size, {"kwh": 100, "power_factor": 85})
    try:
        bills.bill(request)
        code = None
    except Problem as problem:
        code = problem.code
    assert code == ("contract_not_allowed" if ask(terms, plan, **size)["verdict"] == NO else None)
