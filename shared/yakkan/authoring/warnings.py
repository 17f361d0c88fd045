"""What a terms file may say, but probably does not mean."""

from collections.abc import Collection, Iterator
from fractions import Fraction
from itertools import pairwise

from yakkan.authoring.rates import Figures
from yakkan.core.exact import number_text
from yakkan.core.money import SEN_PER_YEN, yen_text
from yakkan.rates.definitions import Definition
from yakkan.rates.derivation import derive
from yakkan.rates.rate import Rate
from yakkan.terms.charges import (
    Adjustment,
    AnyCharge,
    BandEnergy,
    BaseTable,
    MarketAdjustment,
    MinimumCharge,
    PercentDiscount,
    Tiers,
)
from yakkan.terms.common import FromContract
from yakkan.terms.errors import PlacedError, under
from yakkan.terms.model import Terms
from yakkan.terms.plan import Plan
from yakkan.terms.unit_prices import Followed, FuelFormula

_DEAREST_KWH = 200 * SEN_PER_YEN
_LARGEST_BASE_UNIT = 10 * SEN_PER_YEN
_SMALLEST_DISCOUNT = Fraction(1, 5)


def doubts(terms: Terms, figures: Figures, known_series: Collection[str]) -> Iterator[PlacedError]:
    if 0 < terms.tax_percent < 1:
        yield ("tax_percent",), "is in per cent: write 10, not 0.1"
    for index, rule in enumerate(terms.payment.due):
        if any(earlier.payment in (None, rule.payment) for earlier in terms.payment.due[:index]):
            yield ("payment", "due", index), "is never reached, as the first due date that fits applies"
    for name, plan in terms.plans.items():
        yield from under(("plans", name), _of_plan(terms, name, plan))
    yield from _of_unit_prices(terms, figures, known_series)


def _of_plan(terms: Terms, name: str, plan: Plan) -> Iterator[PlacedError]:
    for index, charge in enumerate(plan.charges):
        yield from under(("charges", index), _of_charge(charge))
        for later in plan.charges[index + 1 :]:
            if later.code in getattr(charge, "of", ()):
                yield ("charges", index, "of"), f"leaves out the {later.code} charge that comes after it"
    for index, charge in enumerate(plan.transitional_charges):
        yield from under(("transitional_charges", index), _of_charge(charge))
    used = _units_used(plan)
    offered = {unit.name for unit in terms.unit_prices if unit.plan in (None, name)}
    bare = [area for area in terms.areas if not any(terms.unit_price(unit, name, area) for unit in used)]
    if used and bare:
        yield ("charges",), f"in {', '.join(bare)} no unit price is defined, so nothing is adjusted there"
    elif offered and not used:
        yield ("charges",), f"no charge is an adjustment, so {min(offered)} is not billed on this plan"


def _of_charge(charge: AnyCharge) -> Iterator[PlacedError]:
    prices = []
    if isinstance(charge, Tiers):
        prices = [price for tier in charge.tiers for price in (tier.price, tier.summer_price or 0)]
    elif isinstance(charge, BandEnergy):
        prices = [band.price for band in charge.bands.values() if not isinstance(band.price, FromContract)]
    if max(prices, default=0) > _DEAREST_KWH:
        yield (), f"{yen_text(max(prices))} yen is dear for one kWh; is a decimal point missing?"
    if isinstance(charge, BaseTable):
        for (smaller, before), (size, price) in pairwise(sorted(charge.prices.items())):
            if price < before:
                yield ("prices", str(size)), f"is less than the price of {smaller}"
    if isinstance(charge, PercentDiscount) and 0 < charge.percent < _SMALLEST_DISCOUNT:
        yield ("percent",), f"is in per cent, so this takes off {number_text(charge.percent)}%"
    if isinstance(charge, MinimumCharge) and not charge.covers_kwh:
        yield ("covers_kwh",), "is 0; a floor under the whole bill is kind minimum_monthly"


def _units_used(plan: Plan) -> set[str]:
    return {
        name
        for charge in (*plan.charges, *plan.transitional_charges)
        if isinstance(charge, Adjustment | MarketAdjustment)
        for name in (charge.unit, getattr(charge, "block_unit", None))
        if name
    }


def _of_unit_prices(terms: Terms, figures: Figures, known_series: Collection[str]) -> Iterator[PlacedError]:
    used = {name for plan in terms.plans.values() for name in _units_used(plan)}
    for index, unit in enumerate(terms.unit_prices):
        at = ("unit_prices", index)
        if used and unit.name not in used:
            yield (*at, "name"), f"no charge uses {unit.name}; add one of kind adjustment with this unit"
        key = "source" if isinstance(unit, Followed) else "same_as"
        if (source := getattr(unit, key, None)) == unit.series(terms.id):
            yield (*at, key), "names this unit price itself"
        elif source and source not in known_series:
            yield (*at, key), f"no rate file here has the series {source}"
        if isinstance(unit, FuelFormula):
            yield from under(at, _of_formula(terms, unit, figures))


def _of_formula(terms: Terms, unit: FuelFormula, figures: Figures) -> Iterator[PlacedError]:
    if unit.base_unit > _LARGEST_BASE_UNIT:
        yield ("base_unit",), "is in yen: 16銭5厘 is 0.165"
    if not Fraction(1, 2) <= (weights := unit.crude + unit.lng + unit.coal) <= 2:
        yield (), f"crude, lng and coal add up to {number_text(weights)}; they usually make 0.5 to 2"
    alone = Definition(terms, unit.model_copy(update={"same_as": None}))
    for (series, month), stated in sorted(figures.stated_rates.items(), reverse=True):
        derived = derive(alone, month, figures) if series == unit.same_as else None
        if isinstance(derived, Rate):  # The latest month tells: the other utility may have revised its own.
            if derived.value != stated[-1].value:
                values = (
                    f"{yen_text(stated[-1].value)} for {month}, where this gives {yen_text(derived.value)}"
                )
                yield ("same_as",), f"is not the same formula: it has {values}"
            return
