"""What holds for every bill."""

from datetime import date, timedelta
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.bills import EURUS_PRICES, bill, request, workings
from yakkan.core.fields import AREAS
from yakkan.pricing.request import PriceRequest

SIZES = {
    "amperes": st.sampled_from([30, 40, 50, 60]),
    "kva": st.decimals(6, 49, places=1),
    "kw": st.decimals("0.5", 49, places=1),
}
QENEST = {"prices": {"base": "858.00", "tiers": [{"up_to": 120, "price": "19.88"}, {"price": "26.48"}]}}
SPLITTING = [
    ("telemarker-chubu", "b", "amperes"),
    ("telemarker-chubu", "c", "kva"),
    ("telemarker-chubu", "power", "kw"),
    ("wakayama", "shop-b", "kva"),
    ("wakayama", "power", "kw"),
    ("qenest", "standard", "amperes"),
    ("qenest", "kt", "amperes"),
    ("eurus", "high", "kw"),
]
OTHERS = [
    ("eneone-hokuriku", "b", "amperes"),
    ("eneone-hokuriku", "power", "kw"),
    ("wakayama", "house-a", None),
]


@st.composite
def requests(draw, plans):
    terms, plan, unit = draw(st.sampled_from(plans))
    previous = draw(st.dates(date(2025, 9, 1), date(2027, 9, 1)))
    days = draw(st.integers(2, 45))
    skipped = draw(st.just(0) | st.integers(0, days - 2))

    def day(offset):
        return str(previous + timedelta(offset))

    contract = {"supply_start": day(skipped), "levy_relief": draw(st.sampled_from([None, "0.8"]))}
    if unit:
        contract[unit] = draw(SIZES[unit])
    if (terms, plan, unit) in SPLITTING:
        offsets = draw(st.sets(st.integers(skipped + 1, days - 1), max_size=4))
        contract["changes"] = [{"from": day(offset), unit: draw(SIZES[unit])} for offset in sorted(offsets)]
    contract |= QENEST if terms == "qenest" else {}
    contract |= {"area": draw(st.sampled_from(AREAS)), "prices": EURUS_PRICES} if terms == "eurus" else {}
    usage = {"power_factor": draw(st.integers(60, 100))}
    if terms == "eurus" or draw(st.booleans()):
        pattern = draw(st.lists(st.decimals(0, 3, places=3), min_size=1, max_size=7))
        usage["half_hours"] = [pattern[slot % len(pattern)] for slot in range((days - skipped) * 48)]
    else:
        usage["kwh"] = draw(st.integers(0, 5) | st.decimals(0, 5000, places=1))
    units = {name: draw(st.decimals(-20, 20, places=2)) for name in ("fuel", "procurement")}
    units |= {name: draw(st.decimals(0, 30, places=2)) for name in ("levy", "subsidy", "market_average")}
    return request(terms, plan, contract, usage, {"previous_reading": day(0), "reading": day(days)}, **units)


@settings(max_examples=200)
@given(requests(SPLITTING + OTHERS))
def test_lines_add_up_and_each_cites_its_clause(document):
    answer = bill(document)
    assert sum(Decimal(line["amount"]) for line in answer["lines"]) == answer["charge"] + answer["fees"]
    assert all(line["clause"] and line["working"] and line["label"] for line in answer["lines"])
    assert answer["charge"] >= answer["levy"] >= 0
    assert answer["tax"] == answer["total"] // 11


@settings(max_examples=150)
@given(requests(SPLITTING))
def test_splitting_a_period_keeps_its_kwh(document):
    whole = bill(document | {"contract": document["contract"] | {"changes": []}})
    priced = [int(working.split()[0]) for working in workings(bill(document), "energy")]
    assert sum(priced) == whole["kwh"]
    assert all(kwh > 0 for kwh in priced)


@settings(max_examples=50)
@given(requests(SPLITTING + OTHERS), requests(SPLITTING + OTHERS))
def test_the_same_request_gives_the_same_bill_also_once_stored(document, between):
    first = bill(document)
    bill(between)
    stored = PriceRequest.model_validate(document).model_dump(mode="json", exclude_defaults=True)
    assert bill(document) == first == bill(stored)
