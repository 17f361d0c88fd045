"""Shorthand for pricing in tests. Expected values beside its uses are model-labelled from the terms."""

import re
from decimal import Decimal

import pytest

from yakkan.core.problems import Problem
from yakkan.pricing.use_cases import price
from yakkan.rates.files.folder import Folder

# With these, a total is the plan's own charges and nothing else.
NO_EXTRAS = dict.fromkeys(["fuel", "island", "procurement", "levy", "subsidy"], 0) | {"market_average": 10}
OCTOBER = {"previous_reading": "2025-10-10", "reading": "2025-11-10"}  # 31 days
AUGUST = {"previous_reading": "2025-08-01", "reading": "2025-09-01"}  # 31 days
EURUS_PRICES = {"base": 1000, "peak": 40, "day_summer": 30, "day_other": 20, "night": 10}


def request(terms, plan, contract, usage, period=OCTOBER, **unit_prices):
    return {
        "terms": terms,
        "plan": plan,
        "contract": contract,
        "period": period,
        "usage": usage if isinstance(usage, dict) else {"kwh": usage},
        "unit_prices": NO_EXTRAS | unit_prices,
    }


def eurus(contract, usage, period=AUGUST, plan="high", **unit_prices):
    contract = {"area": "tokyo", "prices": EURUS_PRICES} | contract
    return request("eurus", plan, contract, {"power_factor": 85} | usage, period, **unit_prices)


def bill(document, folder=None):
    folder = folder or Folder.bundled()
    answer = price(document, folder, folder).document()
    assert sum(Decimal(line["amount"]) for line in answer["lines"]) == answer["total"]
    return answer


def refusal(document, folder=None):
    """The problem's code and its first field."""
    with pytest.raises(Problem) as refused:
        bill(document, folder)
    return refused.value.code, refused.value.errors[0].field


def amounts(answer, code):
    return [line["amount"] for line in answer["lines"] if line["code"] == code]


def workings(answer, code):
    """Without the remark on how a tier was shrunk."""
    return [
        re.sub("（[^（]*区分.*?）", "", line["working"]) for line in answer["lines"] if line["code"] == code
    ]


def notes(answer):
    return [note["code"] for note in answer["notes"] if note["code"] != "unit_price_unused"]


def half_hours(days, everywhere=0):
    return [everywhere] * (days * 48)


def with_slots(values, changed):
    """`changed` maps (day of the period from 1, hour) to kWh."""
    values = list(values)
    for (day, hour), kwh in changed.items():
        values[(day - 1) * 48 + int(hour * 2)] = kwh
    return values
