"""A retailer's names for its unit prices and options steer nothing, and the released ones still work."""

import json

import pytest

from tests.support.bills import bill, eurus, half_hours, refusal, request
from yakkan.core.fields import parse
from yakkan.core.problems import Problem
from yakkan.pricing.engine import price_bill
from yakkan.pricing.request import PriceRequest
from yakkan.rates.files.folder import Folder
from yakkan.terms.model import Terms
from yakkan.terms.unit_prices import FuelFormula

NEW_NAMES = {"island": "remote", "procurement": "cost", "market_average": "spot", "long_term": "loyal"}
KYUSHU = {"area": "kyushu", "demand_history": [200]}


def renamed(document):
    text = json.dumps(document)
    for old, new in NEW_NAMES.items():
        text = text.replace(f'"{old}"', f'"{new}"')
    return json.loads(text)


def priced_under_new_names(document):
    folder = Folder.bundled()
    terms = parse(
        Terms, renamed(folder.versions(document["terms"])[-1].model_dump(mode="json", exclude_none=True))
    )
    asked = renamed(document)
    own = {"levy", "subsidy", *(unit.name for unit in terms.unit_prices)}
    asked["unit_prices"] = {name: value for name, value in asked["unit_prices"].items() if name in own}
    return price_bill(parse(PriceRequest, asked), terms, folder).shown()


@pytest.mark.parametrize(
    ("document", "codes"),
    [
        (eurus(KYUSHU, {"half_hours": half_hours(31, 50)}, island="-0.07"), ["island"]),
        (
            request("wakayama", "shop-b", {"kva": 10, "options": ["long_term"]}, 300, procurement="1.5"),
            ["procurement", "long_term_discount"],
        ),
        (request("telemarker-chubu", "b", {"amperes": 30}, 300, market_average=30), ["market"]),
    ],
)
def test_other_names_change_no_amount(document, codes):
    lines = bill(document)["lines"]
    assert set(codes) <= {line["code"] for line in lines if float(line["amount"])}
    assert [line.amount for line in priced_under_new_names(document).lines] == [
        line["amount"] for line in lines
    ]


def test_a_market_mean_is_never_negative_under_any_name():
    with pytest.raises(Problem, match=r"unit_prices\.spot: must not be negative"):
        priced_under_new_names(request("telemarker-chubu", "b", {"amperes": 30}, 300, market_average=-1))


def test_any_request_may_use_the_released_names():
    def asked(contract=None, **unit_prices):
        return request("eneone-hokuriku", "b", {"amperes": 30} | (contract or {}), 300, **unit_prices)

    assert bill(asked(island=1, procurement=1, market_average=1))["total"] == bill(asked())["total"]
    assert refusal(asked(remote=1)) == ("invalid_request", "unit_prices.remote")
    assert refusal(asked(market_average=-1)) == ("invalid_request", "unit_prices.market_average")
    assert refusal(asked({"options": ["long_term"]})) == ("contract_not_allowed", "contract.options[0]")
    assert refusal(asked({"options": ["loyal"]})) == ("invalid_request", "contract.options[0]")


@pytest.mark.parametrize(
    ("keys", "prefix"),
    [
        ({"name": "remote"}, ""),
        ({"name": "remote", "working_prefix": "離島"}, "離島"),
        ({"name": "island"}, "離島"),
        ({"name": "island", "working_prefix": ""}, ""),
    ],
)
def test_a_formula_says_its_prefix_and_is_stored_as_written(keys, prefix):
    figures = dict.fromkeys(["crude", "lng", "coal", "base_price", "base_unit"], 1)
    formula = parse(FuelFormula, {"kind": "fuel_formula", "clause": "1", "label": "例"} | figures | keys)
    assert formula.working_prefix == prefix
    assert formula.model_dump(exclude_defaults=True).get("working_prefix") == keys.get("working_prefix")
