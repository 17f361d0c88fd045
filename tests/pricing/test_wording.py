"""Text for people never changes an amount."""

import random
from itertools import permutations
from types import SimpleNamespace

import pytest

from tests.support.bills import EURUS_PRICES, OCTOBER, bill, half_hours, request
from tests.support.rules import BUNDLED, PRICES_ONLY, folder_with
from yakkan.terms.model import Terms

# Two plans whose rules are the same, and give another amount if they are applied twice.
TWINS = (
    PRICES_ONLY.replace("within_period: false", "within_period: true").partition("plans:")[0]
    + """
proration: {clause: "5", over: metering_period}
plans:
  one: &plan
    name: 例
    clause: "6"
    charges:
      - {kind: tiers, clause: "7", shrink: {clause: "8"}, tiers: [{up_to: 120, price: 20.11}, {price: 30.33}]}
      - {kind: percent_discount, clause: "9", label: 引, of: [energy], percent: 3,
        rounding: {to: yen, mode: up}}
      - {kind: minimum_monthly, clause: "10", of: [energy], price: 5000, prorated: false}
  two: *plan
"""
)
TEXTS = ("label", "reading", "title", "retailer", "text")
SIZES = {"amperes": 40, "kva": 8, "kw": 9}


def reworded(node, chance):
    if isinstance(node, list):
        return [reworded(each, chance) for each in node]
    if not isinstance(node, dict):
        return node
    texts = [key for key in node if key.endswith("clause") or key in TEXTS]
    texts += ["name"] * ("charges" in node)
    new = {key: f"文{chance.random()}" for key in texts if chance.random() < 0.5}
    return {key: reworded(value, chance) for key, value in node.items()} | new


def source_of(terms):
    return SimpleNamespace(versions=lambda _: [terms], rate=lambda *_: None)


def sized(terms, plan):
    rule = terms.plans[plan].size
    return {rule.unit: SIZES[rule.unit]} if rule and not rule.optional else {}


def changes_of_plan(terms, chance):
    """A request for each pair of plans, with every rule in play that one can bring in."""
    for first, second in permutations(terms.plans, 2):
        day = chance.randint(11, 30) if terms.changes.within_period else 10
        contract = sized(terms, first) | {
            "changes": [{"from": f"2025-10-{day}", "plan": second} | sized(terms, second)],
            "options": sorted(terms.options_of(terms.plans[second])),
            "outages": [{"date": "2025-10-12", "minutes": 90}, {"date": "2025-11-02", "minutes": 90}],
            "suspensions": [{"from": "2025-10-20", "until": "2025-10-28"}],
        }
        if terms.id == "eurus":
            contract |= {"area": "kyushu", "prices": EURUS_PRICES}
        if terms.id == "qenest":
            contract |= {"prices": {"base": 858, "tiers": [{"up_to": 120, "price": 20}, {"price": 26}]}}
        usage = {"half_hours": half_hours(31, f"{chance.uniform(0, 0.3):.3f}"), "power_factor": 91}
        yield request(terms.id, first, contract, usage, OCTOBER, fuel="-1.23", market_average="17.77")


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("terms_id", ["small", *BUNDLED.ids()])
def test_rewording_the_terms_changes_no_amount(tmp_path, terms_id, seed):
    chance = random.Random(seed)
    terms = (folder_with(tmp_path, TWINS) if terms_id == "small" else BUNDLED).versions(terms_id)[-1]
    other = Terms.model_validate(reworded(terms.model_dump(mode="json"), chance))
    assert other != terms
    for document in changes_of_plan(terms, chance):
        before, after = (
            [(line["code"], line["amount"]) for line in bill(document, source_of(each))["lines"]]
            for each in (terms, other)
        )
        assert after == before


def test_a_shared_rule_applies_once_and_cites_both_plans(tmp_path):
    document = folder_with(tmp_path, TWINS).versions("small")[0].model_dump(mode="json")
    document["plans"]["two"]["charges"][2] |= {"clause": "11", "reading": "A comment."}
    changed = request("small", "one", {"changes": [{"from": "2025-10-25", "plan": "two"}]}, 0)
    answer = bill(changed, source_of(Terms.model_validate(document)))
    assert (answer["total"], [line["clause"] for line in answer["lines"] if line["amount"] == "5000.00"]) == (
        5000,
        ["10、11"],
    )
