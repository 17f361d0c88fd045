"""The facts about a site. Any may be left out: a rule that needs it then asks for it."""

from fractions import Fraction
from typing import Annotated, Self

from pydantic import Field, StringConstraints, model_validator

from yakkan.core.exact import Exact, divide, round_half_up
from yakkan.core.fields import Area, Day, Flag, Model, Name, Quantity, Size, SomeDays
from yakkan.core.messages import message
from yakkan.pricing.request import PowerFactorPercent
from yakkan.terms.conditions import Voltage, Wiring

_VOLTS: dict[Wiring, Exact] = {"1p2w100": 100, "1p2w200": 200, "1p3w": 200, "3p3w": 200 * Fraction("1.732")}
_DAYS_OF_A_YEAR = 365


class Breaker(Model):
    """The site's main breaker, from which some plans take their size."""

    amperes: Size = Field(description="The main breaker's rated current.")
    wiring: Wiring = Field(description="Phases, wires and volts: `1p3w` is single-phase three-wire.")

    @property
    def kva(self) -> Exact:
        return divide(self.amperes * _VOLTS[self.wiring], 1000)


class PeriodUse(Model):
    """What was used in one metering period."""

    kwh: Quantity = Field(description="The energy used.")
    days: SomeDays = Field(description="The days of the period.")


class UsageHistory(Model):
    """Past use, as totals or month by month."""

    kwh: Quantity | None = Field(None, description="The energy used in all.")
    days: SomeDays | None = Field(None, description="The days in which it was used.")
    months: Annotated[tuple[PeriodUse, ...], Field(min_length=1, max_length=600)] | None = Field(
        None, description="Metering periods, oldest first. The latest that make up a year count."
    )

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if not (self.kwh is None) == (self.days is None) == (self.months is not None):
            raise ValueError(message("give either kwh with days, or months"))
        return self

    def totals(self, at_least_days: int) -> tuple[int, int]:
        """Gives the whole kWh and the days that count."""
        kwh, days = round_half_up(self.kwh or 0), self.days or 0
        for month in reversed(self.months or ()):
            if days < max(at_least_days, _DAYS_OF_A_YEAR):
                kwh, days = kwh + round_half_up(month.kwh), days + month.days
        return kwh, days


class Site(Model):
    """The place to be supplied. A rule that needs a fact which is left out asks for it."""

    area: Area | None = Field(None, description="The grid area.")
    remote_island: Flag = Field(False, description="The site is on a remote island.")
    has_supply: Flag | None = Field(None, description="The site is already supplied by some retailer.")
    voltage: Voltage | None = Field(None, description="The voltage at which it is supplied.")
    amperes: Size | None = Field(None, description="The contract current.")
    kva: Size | None = Field(None, description="The contract capacity.")
    kw: Size | None = Field(None, description="The contract power.")
    breaker: Breaker | None = Field(None, description="The main breaker, in place of a size or beside it.")
    wiring: Wiring | None = Field(None, description="The wiring asked for, if not that of a fitted breaker.")
    other_contract_kw: Quantity | None = Field(
        None, description="The size of a second contract, where a site takes both lighting and power."
    )
    history: UsageHistory | None = Field(
        None, description="Past use, for a plan that limits the load factor."
    )
    power_factor: PowerFactorPercent | None = Field(None, description="In per cent.")
    supply_point: Annotated[str, StringConstraints(max_length=64)] | None = Field(
        None, description="供給地点特定番号, as text. Hyphens and spaces are ignored."
    )

    @model_validator(mode="after")
    def _one_wiring(self) -> Self:
        if self.wiring and self.breaker and self.wiring != self.breaker.wiring:
            raise ValueError(message("wiring differs from breaker.wiring; leave one out"))
        return self


class EligibilityRequest(Model):
    """Asks whether a site may take a plan, or which plans it may take."""

    terms: Name = Field(description="The id of the terms.")
    plan: Name | None = Field(None, description="Leave out to ask about every plan.")
    on: Day | None = Field(None, description="Chooses the version of the terms. By default, today.")
    site: Site = Field(description="What is known of the site.")
