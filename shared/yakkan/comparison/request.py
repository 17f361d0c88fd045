"""A request to compare plans."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from yakkan.core.fields import Count, Day, Model, Name, Payment, Quantity, Ratio, Text, WholeYen, YearMonth
from yakkan.core.half_hours import HalfHoursField
from yakkan.core.problems import Problem
from yakkan.eligibility.request import Site
from yakkan.pricing.high_voltage import BandTotalsField
from yakkan.pricing.request import ContractPrices, GivenUnitPriceField, Period, PowerFactorPercent

MAX_MONTHS = 36
MAX_OFFERS = 50

RateRule = Literal["latest_published", "year_before", "no_adjustment"]


class UsageMonth(Model):
    month: YearMonth | None = Field(None, description="The month of the period's last day.")
    period: Period | None = Field(None, description="The reading days, in place of `usage.reading_day`.")
    kwh: Quantity | None = None
    bands: BandTotalsField | None = Field(None, description="kWh by time band, in place of `kwh`.")
    max_demand_kw: Quantity | None = None
    power_factor: PowerFactorPercent | None = Field(None, description="In place of `site.power_factor`.")


class ComparedUsage(Model):
    months: Annotated[tuple[UsageMonth, ...], Field(min_length=1, max_length=MAX_MONTHS)] | None = Field(
        None, description="With half hours, it may be left out: every whole month is then compared."
    )
    half_hours: HalfHoursField | None = Field(None, description="kWh, 48 a day, from 00:00 of `first_day`.")
    first_day: Day | None = None
    reading_day: Annotated[Count, Field(ge=1, le=31)] | None = Field(
        None, description="The day of the month that starts a period: 15, or 1 with half hours."
    )


class Offer(Model):
    """What a contract for one plan would state."""

    terms: Name
    plan: Name
    label: Text | None = Field(None, description="Tells two offers of one plan apart.")
    prices: ContractPrices | None = None
    unit_prices: dict[Name, GivenUnitPriceField] = Field(
        default_factory=dict, description="In place of the published ones."
    )


class Current(Model):
    """What the customer pays now."""

    total: WholeYen | None = Field(None, description="Yen for all the months together.")
    months: dict[YearMonth, WholeYen] | None = Field(None, description="Yen for each month.")
    contract: Offer | None = Field(None, description="The present plan, priced like the others.")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if [self.total, self.months, self.contract].count(None) != 2:
            raise ValueError("give exactly one of total, months and contract")
        return self


class Assume(Model):
    """What stands in for an unpublished unit price. A published one is never replaced."""

    unit_prices: dict[Name, GivenUnitPriceField] = Field(default_factory=dict, description="Tried first.")
    rates: tuple[RateRule, ...] = Field((), max_length=3, description="Then these, in order.")
    terms: Literal["current"] | None = Field(
        None, description="Price every month under the terms in force on `on`."
    )


class ComparisonRequest(Model):
    site: Site
    usage: ComparedUsage = Field(default_factory=ComparedUsage)
    current: Current | None = None
    assume: Assume = Field(default_factory=Assume)
    terms: Annotated[tuple[Name, ...], Field(min_length=1, max_length=1000)] | None = Field(
        None, description="Compare only these. By default, all."
    )
    offers: tuple[Offer, ...] = Field((), max_length=MAX_OFFERS)
    payment: Payment | None = None
    options: tuple[Name, ...] = Field((), max_length=20, description="Each applies where a plan offers it.")
    levy_relief: Ratio | None = None
    demand_history: Annotated[tuple[Quantity, ...], Field(max_length=600)] | None = Field(
        None, description="Maximum demand in kW of the months before the first, oldest first."
    )
    on: Day | None = Field(None, description="Chooses the terms that judge eligibility. By default, today.")
    itemised: Count = Field(10, description="How many of the cheapest plans come with whole bills.")

    @model_validator(mode="after")
    def _has_an_area(self) -> Self:
        if self.site.area is None:
            raise Problem.at("site.area", "is required")
        return self

    def named_offers(self) -> dict[str, Offer]:
        """By field, with the present contract."""
        named = {f"offers[{index}]": offer for index, offer in enumerate(self.offers)}
        present = self.current and self.current.contract
        return named | ({"current.contract": present} if present else {})
