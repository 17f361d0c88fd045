"""One version of one retailer's supply terms."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self, TypeVar

from pydantic import BeforeValidator, Field, model_validator

from yakkan.core.fields import AREAS, Area, Count, Day, Model, Name, Percent, Text
from yakkan.core.problems import Problem, not_allowed
from yakkan.terms.billing import (
    BillFee,
    Changes,
    Levy,
    LossCorrection,
    PaymentTerms,
    Proration,
    TotalRounding,
    Transition,
)
from yakkan.terms.charges import Adjustment, MarketAdjustment, Tiers
from yakkan.terms.common import Season
from yakkan.terms.conditions import Eligibility
from yakkan.terms.debts import Arrears, LateInterest, Penalty
from yakkan.terms.errors import PlacedError, refuse, under
from yakkan.terms.estimation import Estimation
from yakkan.terms.fit import RESERVED_CODES
from yakkan.terms.lifetime import Lifetime
from yakkan.terms.plan import Plan
from yakkan.terms.unit_prices import AnyUnitPrice, FuelFormula

STATE_UNIT_PRICES = ("levy", "subsidy")

Rule = TypeVar("Rule")


def _format_number(value: object) -> int:
    if str(value) != "1":
        raise ValueError("must be 1; a later format needs a later yakkan")
    return 1


class Terms(Model):
    format: Annotated[Literal[1], BeforeValidator(_format_number)] = Field(
        description="The version of this file format."
    )
    id: Name = Field(description="What requests give as `terms`. Every version has the same id.")
    retailer: Text = Field(description="Its name, as bills show it.")
    title: Text = Field(description="The title of the terms.")
    effective: Day = Field(description="This version prices every period read on or after this day.")
    revision: Annotated[Count, Field(ge=1)] = Field(1, description="Raise it to correct a loaded version.")
    areas: tuple[Area, ...] = Field(AREAS, min_length=1, description="The grid areas served.")
    tax_percent: Percent = Field(10, description="The consumption tax that the prices include.")
    bill_month: Literal["reading", "last_day"] = Field(
        "reading", description="The bill month is that of the reading, or of the day before it."
    )
    summer: Season | None = Field(None, description="The days on which summer prices apply.")
    rounding: TotalRounding
    proration: Proration | None = None
    changes: Changes = Field(description="Whether a change of size or plan may split a period.")
    loss_correction: LossCorrection | None = None
    levy: Levy = Field(description="The renewable levy: kWh × its unit, cut to the yen, less any relief.")
    fees: tuple[BillFee, ...] = ()
    payment: PaymentTerms = Field(description="When payment becomes owed, and when it is due.")
    transition: Transition | None = None
    unit_prices: tuple[AnyUnitPrice, ...] = ()
    plans: dict[Name, Plan] = Field(min_length=1, description="By the name that requests give as `plan`.")
    eligibility: Eligibility | None = Field(None, description="Conditions that hold for every plan.")
    late_interest: LateInterest | None = Field(None, description="Interest on late payment.")
    contract: Lifetime | None = Field(None, description="How a contract starts, renews, changes and ends.")
    arrears: Arrears | None = Field(None, description="What the retailer may do after non-payment.")
    estimation: Estimation | None = Field(None, description="How use is estimated after a meter fault.")
    penalty: Penalty | None = Field(None, description="The penalty for illicit use.")
    left_to_people: dict[Text, Text] = Field(
        default_factory=dict, description="By clause, what needs judgement or agreement, for the docs."
    )

    # By identity, so that what is compiled from a version can be cached under it.
    __hash__ = object.__hash__

    def unit_price(
        self, name: str, plan: str | None, area: Area | None, transitional: bool = False
    ) -> AnyUnitPrice | None:
        """The most specific definition that fits, or None where the terms have no such unit price."""
        fitting = [
            unit
            for unit in self.unit_prices
            if unit.name == name
            and unit.plan in (plan, None)
            and unit.area in (area, None)
            and unit.transitional in (transitional, False)
        ]
        return max(fitting, key=lambda u: (u.transitional, bool(u.plan), bool(u.area)), default=None)

    def citation(self) -> dict[str, str | int]:
        """How an answer names the version that it comes from."""
        return {
            "terms": self.id,
            "terms_version": self.effective.isoformat(),
            "terms_revision": self.revision,
            "retailer": self.retailer,
        }

    def plan(self, plan_id: str) -> Plan:
        """The plan that a request names."""
        if plan_id not in self.plans:
            raise Problem.at("plan", f"{self.id} has no plan {plan_id}; it has {', '.join(self.plans)}")
        return self.plans[plan_id]

    def needed(self, rule: Rule | None, section: str, field: str = "terms") -> Rule:
        """A rule without which the request's `field` cannot be answered."""
        if rule is None:
            detail = f"{self.id} (from {self.effective}) has no rule for this: its file has no `{section}`"
            raise not_allowed(field, detail)
        return rule

    def options_of(self, plan: Plan) -> frozenset[str]:
        rules = (*plan.charges, *plan.transitional_charges, *self.fees)
        return frozenset(option for rule in rules if (option := getattr(rule, "option", None)))

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        plans = [
            under(("plans", name), slips)
            for name, plan in self.plans.items()
            for slips in (self._charge_errors(name, plan), under(("time_bands",), self._band_errors(plan)))
        ]
        refuse(self._unit_price_errors(), self._other_errors(), *plans)
        return self

    def _unit_price_errors(self) -> Iterator[PlacedError]:
        seen = set()
        for index, unit in enumerate(self.unit_prices):
            at, series = ("unit_prices", index), unit.series(self.id)
            if series in seen:
                yield at, f"defines {series} a second time"
            seen.add(series)
            if unit.name in STATE_UNIT_PRICES:
                yield (*at, "name"), f"the state sets the {unit.name}, and every bill has it; leave it out"
            if unit.plan and unit.plan not in self.plans:
                yield (*at, "plan"), f"{unit.plan} is not a plan; there are {', '.join(self.plans)}"
            if unit.area and unit.area not in self.areas:
                yield (*at, "area"), f"{unit.area} is not in areas"
            if unit.transitional and not self.transition:
                yield (*at, "transitional"), "needs the terms' transition"
            if isinstance(unit, FuelFormula) and unit.cap is not None and unit.cap < unit.base_price:
                yield (*at, "cap"), "is an average fuel price, so it must not be below base_price"

    def _other_errors(self) -> Iterator[PlacedError]:
        if self.id in STATE_UNIT_PRICES:
            yield ("id",), f"{self.id} names the state's rates; choose another id"
        if self.transition and self.transition.obligation_last < self.transition.obligation_first:
            yield ("transition", "obligation_last"), "must not be before obligation_first"
        for index, bill_fee in enumerate(self.fees):
            if bill_fee.code in RESERVED_CODES:
                yield ("fees", index, "code"), "is the code of a line that yakkan adds; choose another"
        for index, fee in enumerate(self.contract.leaving_fees if self.contract else ()):
            at = ("contract", "leaving_fees", index)
            if unknown := set(fee.plans) - set(self.plans):
                yield (*at, "plans"), f"{min(unknown)} is not a plan; there are {', '.join(self.plans)}"
            if fee.option and all(fee.option not in self.options_of(p) for p in self.plans.values()):
                yield (*at, "option"), f"no plan offers the option {fee.option}"

    def _charge_errors(self, plan_id: str, plan: Plan) -> Iterator[PlacedError]:
        if plan.transitional_charges and not self.transition:
            yield ("transitional_charges",), "need the terms' transition"
        for transitional in (False, True) if plan.transitional_charges else (False,):
            for at, charge in plan.placed(transitional):
                if isinstance(charge, Tiers):
                    if charge.seasonal and not self.summer:
                        yield at, "summer_price needs the terms' summer"
                elif ("tiers", True) in (prices := {*charge.contract_prices()}) or ("tiers", False) in prices:
                    yield at, "contract.tiers is kept for from_contract; give this price another name"
                if isinstance(charge, Adjustment | MarketAdjustment):
                    yield from under(at, self._adjustment_errors(charge, plan_id, transitional))

    def _adjustment_errors(
        self, charge: Adjustment | MarketAdjustment, plan_id: str, transitional: bool
    ) -> Iterator[PlacedError]:
        areas = [area for area in self.areas if self.unit_price(charge.unit, plan_id, area, transitional)]
        if not areas:
            yield ("unit",), f"the unit price {charge.unit} is not defined in unit_prices for this plan"
        block = charge.block_unit if isinstance(charge, Adjustment) else None
        if block == charge.unit:
            yield ("block_unit",), "must name a unit price of its own, in yen for each contract"
        elif block and not all(self.unit_price(block, plan_id, area, transitional) for area in areas):
            yield ("block_unit",), f"the unit price {block} is not defined wherever {charge.unit} is"

    def _band_errors(self, plan: Plan) -> Iterator[PlacedError]:
        if plan.time_bands is None:
            return
        calendars = plan.time_bands.calendars
        if lacking := [area for area in self.areas if plan.time_bands.calendar(area) is None]:
            yield ("calendars",), f"there is no calendar for {', '.join(lacking)}"
        for index, calendar in enumerate(calendars):
            at = ("calendars", index)
            if any(other.area == calendar.area for other in calendars[:index]):
                yield at, f"is a second calendar for {calendar.area or 'every area'}"
            if not self.summer and any(hours.season != "all" for hours in calendar.bands):
                yield at, "a band with a season needs the terms' summer"
            else:
                yield from under(at, calendar.gaps(self.summer))
