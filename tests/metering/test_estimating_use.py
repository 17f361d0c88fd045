"""Estimating 30 days of use by each of the five methods."""

import pytest

from tests.support.rules import BUNDLED, ENEONE, EURUS, QENEST, TELEMARKER, WAKAYAMA, refused
from yakkan.core.problems import Problem
from yakkan.metering.use_cases.estimate import estimate

PAST = {"basis": "previous_month", "kwh": 310, "days": 31}
RESIZED = PAST | {
    "sizes_then": [{"size": 30, "days": 31}],
    "sizes_now": [{"size": 30, "days": 10}, {"size": 60, "days": 20}],
}


def ask(terms, **method):
    return estimate(
        {"terms": terms, "from": "2026-01-10", "until": "2026-02-09"} | method, BUNDLED
    ).document()


@pytest.mark.parametrize("terms", [ENEONE, TELEMARKER, WAKAYAMA])
@pytest.mark.parametrize(
    ("method", "kwh", "item"),
    [
        ({"past_use": PAST}, 300, 1),
        ({"past_use": {"basis": "three_months", "kwh": 1000, "days": 92}}, 326, 1),
        ({"equipment": [{"kw": "1.5", "hours": 101}, {"kw": 2, "hours": 10}]}, 172, 2),
        ({"new_meter": {"kwh": 95, "days": 10}}, 285, 3),
        ({"reference_meter": {"kwh": "280.4"}}, 280, 4),
        ({"meter_error": {"kwh": 315, "percent": 5}}, 300, 5),
        ({"meter_error": {"kwh": 285, "percent": -5}}, 300, 5),
        ({"meter_error": {"kwh": 315, "percent": 5, "onset_unknown_found_on": "2026-02-28"}}, 300, 5),
        ({"meter_error": {"kwh": 315, "percent": 5, "onset_unknown_found_on": "2026-03-01"}}, 315, 5),
    ],
)
def test_each_method(terms, method, kwh, item):
    answer = ask(terms, **method)
    assert (answer["kwh"], answer["clause"][-3:]) == (kwh, f"({item})")


def test_only_eneone_weights_by_size():
    assert ask(ENEONE, past_use=RESIZED)["kwh"] == 100 + 400
    assert refused(ask, WAKAYAMA, past_use=RESIZED) == ("contract_not_allowed", "past_use")


@pytest.mark.parametrize(
    ("terms", "method", "code", "field"),
    [
        (ENEONE, {"new_meter": {"kwh": 95, "days": 9}}, "contract_not_allowed", "new_meter.days"),
        (ENEONE, {"past_use": RESIZED | {"days": 30}}, "invalid_request", "past_use.sizes_then"),
        (ENEONE, {"meter_error": {"kwh": 1, "percent": -100}}, "invalid_request", "meter_error.percent"),
        (ENEONE, {"past_use": PAST, "reference_meter": {"kwh": 1}}, "invalid_request", ""),
        (QENEST, {"past_use": PAST}, "contract_not_allowed", "terms"),
        (EURUS, {"past_use": PAST}, "contract_not_allowed", "terms"),
    ],
)
def test_refusals(terms, method, code, field):
    assert refused(ask, terms, **method) == (code, field)


@pytest.mark.parametrize(
    ("method", "field"),
    [
        ({"equipment": [{"kw": 1, "hours": 721}]}, r"equipment\[0\].hours"),
        ({"past_use": PAST | {"basis": "three_months"}}, "past_use.days"),
    ],
)
def test_what_cannot_have_happened_is_refused(method, field):
    with pytest.raises(Problem, match=field):
        ask(WAKAYAMA, **method)
