"""What pricing needs to know about a plan, worked out once for each version of the terms."""

from functools import lru_cache

from yakkan.core.exact import Exact
from yakkan.core.fields import Area
from yakkan.pricing.ladder import Rung, ladder
from yakkan.pricing.slots import SlotMap
from yakkan.rates.rate import subsidy_series
from yakkan.terms.charges import Backup, Charge, Excess, MinimumCharge, PowerFactor, Reserve, Tiers
from yakkan.terms.model import STATE_UNIT_PRICES, Terms
from yakkan.terms.unit_prices import AnyUnitPrice

# Names that any request may use, whether or not its own terms have them.
COMMON_UNIT_PRICES = frozenset({*STATE_UNIT_PRICES, "fuel", "island", "market_average", "procurement"})
COMMON_OPTIONS = frozenset({"long_term", "paper_statement"})
_SUBSIDISED = ("low", "high")


class CompiledPlan:
    """One plan in one area, under the regular or the transitional prices."""

    def __init__(self, terms: Terms, plan_id: str, area: Area | None, transitional: bool) -> None:
        plan = terms.plans[plan_id]
        self.plan_id = plan_id
        self.plan = plan
        self.charges = plan.charges_for(transitional)
        self.options = terms.options_of(plan)
        self.line_rounding = terms.rounding.lines
        self.tax_percent = terms.tax_percent
        self.subsidy_series = subsidy_series(plan.voltage) if plan.voltage in _SUBSIDISED else None
        self.fees = [(fee, fee.option, fee.payment, fee.unless_payment) for fee in terms.fees]
        self.measured = plan.size.measured if plan.size else None

        prices = [price for charge in self.charges for price in charge.contract_prices()]
        self.contract_prices = frozenset(name for name, _ in prices)
        self.required_prices = frozenset(name for name, required in prices if required)

        self.block_shrinks = any(isinstance(c, MinimumCharge) and c.shrink for c in self.charges)
        self.reserve = next((charge for charge in self.charges if isinstance(charge, Reserve)), None)
        self.prices_power_factor = any(isinstance(c, PowerFactor | Backup | Excess) for c in self.charges)
        self.has_backup = any(isinstance(charge, Backup) for charge in self.charges)
        self.needs_demand = bool(self.measured) or any(isinstance(c, Backup | Excess) for c in self.charges)

        bands = plan.time_bands
        self.slot_map = SlotMap(bands.calendar(area) if bands else None, terms.summer)
        self.banded = bands is not None
        self.rounds_by_month = bool(bands and bands.round_by_month)
        by_area = [*(bands.calendars if bands else ()), *terms.unit_prices]
        self.lacks_area = area is None and any(rule.area for rule in by_area)

        names = {unit.name for unit in terms.unit_prices}
        self.known_unit_prices = COMMON_UNIT_PRICES | names
        fitting = (terms.unit_price(name, plan_id, area, transitional) for name in names)
        self.unit_prices: dict[str, AnyUnitPrice] = {unit.name: unit for unit in fitting if unit}
        self.series = {name: unit.series(terms.id) for name, unit in self.unit_prices.items()}

        self.ladder = lru_cache(maxsize=1024)(self._ladder)
        self._tiers = {id(rule): rule for rule in self.charges if isinstance(rule, Tiers)}

    def _ladder(
        self, rule_id: int, size: Exact, covers: Exact, start: Exact, days: int, over: int
    ) -> tuple[Rung, ...]:
        """For tiers in the terms. A rule goes by its `id()`, because a model hashes slowly."""
        rule = self._tiers[rule_id]
        return ladder(rule, rule.tiers, size, covers, start, days, over)

    def series_of(self, rule: Charge) -> str | None:
        return self.series.get(getattr(rule, "unit", ""))


compile_plan = lru_cache(maxsize=512)(CompiledPlan)
