"""A request for a price."""

from typing import Annotated, Self

from pydantic import (
    AfterValidator,
    ConfigDict,
    Field,
    field_validator,
    model_validator,
)

from yakkan.core.calendar import MINUTES_PER_DAY, Month
from yakkan.core.exact import Exact
from yakkan.core.fields import (
    NUMBER_SCHEMA,
    Area,
    Codec,
    Count,
    Day,
    Flag,
    Model,
    Name,
    Payment,
    Percent,
    Price,
    Quantity,
    Ratio,
    Size,
    YearMonth,
)
from yakkan.core.money import Sen, yen_text
from yakkan.core.problems import Problem
from yakkan.pricing.high_voltage import (
    BackupContract,
    BackupUsage,
    Equipment,
    Metered,
    MeteringLoss,
    ReserveContract,
)
from yakkan.rates.rate import read_unit_price
from yakkan.terms.charges import Tier, check_tiers

MAX_PERIOD_DAYS = 186

_NEVER_NEGATIVE = ("levy", "subsidy", "market_average")


def _in_per_cent(power_factor: Exact) -> Exact:
    if 0 < power_factor < 1:
        raise ValueError("is in per cent: write 95, not 0.95")
    return power_factor


PowerFactorPercent = Annotated[Percent, AfterValidator(_in_per_cent)]

GivenUnitPrice = Sen | dict[Month, Sen]


def _read_given(value: object) -> GivenUnitPrice:
    if isinstance(value, dict):
        return {Month.parse(month): read_unit_price(unit) for month, unit in value.items()}
    return read_unit_price(value)


def _write_given(given: GivenUnitPrice) -> str | dict[str, str]:
    return (
        {str(m): yen_text(unit) for m, unit in given.items()} if isinstance(given, dict) else yen_text(given)
    )


GivenUnitPriceField = Annotated[
    GivenUnitPrice,
    Codec(
        _read_given,
        _write_given,
        {"anyOf": [NUMBER_SCHEMA, {"type": "object", "additionalProperties": NUMBER_SCHEMA}]},
    ),
]


class ContractPrices(Model):
    """Prices that the contract sets, under the names that the plan gives them."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Price] = Field(init=False)

    tiers: Annotated[tuple[Tier, ...], Field(max_length=20)] | None = None

    @field_validator("tiers")
    @classmethod
    def _covers_every_kwh(cls, tiers: tuple[Tier, ...] | None) -> tuple[Tier, ...] | None:
        if tiers is not None:
            check_tiers(tiers)
        return tiers

    @property
    def named(self) -> dict[str, Sen]:
        return self.__pydantic_extra__


class Sized(Model):
    amperes: Size | None = None
    kva: Size | None = None
    kw: Size | None = None
    prices: ContractPrices | None = None


class ContractChange(Sized):
    """What is new from a day within the period. What it leaves out stays as it was."""

    start: Day = Field(alias="from")
    plan: Name | None = None
    power_factor: PowerFactorPercent | None = None

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        new = (self.amperes, self.kva, self.kw, self.prices, self.plan, self.power_factor)
        if all(field is None for field in new):
            raise ValueError("give what changes: a size, plan, prices or power_factor")
        return self


Change = ContractChange


class Suspension(Model):
    start: Day = Field(alias="from", description="The day supply was stopped.")
    until: Day = Field(description="The day it was restored.")

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.until <= self.start:
            raise ValueError("until must be after from")
        return self


class Outage(Model):
    date: Day
    minutes: Annotated[Count, Field(le=MINUTES_PER_DAY)]
    caused_by_customer: Flag = False
    maintenance_announced_on: Day | None = None


class Contract(Sized):
    area: Area | None = None
    payment: Payment | None = None
    options: tuple[Name, ...] = Field((), max_length=20)
    levy_relief: Ratio | None = None
    supply_start: Day | None = Field(None, description="The first day supplied.")
    supply_end: Day | None = Field(None, description="The first day not supplied.")
    changes: tuple[ContractChange, ...] = Field((), max_length=31)
    suspensions: tuple[Suspension, ...] = Field((), max_length=100)
    outages: tuple[Outage, ...] = Field((), max_length=500)
    metering_loss: MeteringLoss | None = Field(None, description="When metered at another voltage.")
    demand_history: Annotated[tuple[Quantity, ...], Field(max_length=600)] | None = Field(
        None, description="Earlier months' maximum demand in kW, oldest first."
    )
    equipment: Equipment | None = None
    reserve: ReserveContract | None = None
    backup: BackupContract | None = None


class Period(Model):
    """The days between two regular readings. `previous_reading` is one of them, and `reading` is not."""

    previous_reading: Day
    reading: Day
    bill_month: YearMonth | None = Field(None, description="In place of the one the terms would give.")
    nominal_month: YearMonth | None = Field(
        None, description="The month of the nominal reading day, if the previous reading slipped out of it."
    )
    billable_on: Day | None = Field(None, description="When payment became owed, if later than the reading.")
    due_date: Day | None = Field(None, description="The invoice's due date, where the terms leave it open.")

    @model_validator(mode="after")
    def _has_a_sensible_length(self) -> Self:
        days = (self.reading - self.previous_reading).days
        if days <= 0:
            raise ValueError("reading must be after previous_reading")
        if days > MAX_PERIOD_DAYS:
            raise ValueError(f"has {days} days; a metering period may have at most {MAX_PERIOD_DAYS}")
        return self


class Usage(Metered):
    power_factor: PowerFactorPercent | None = Field(None, description="In per cent.")
    max_demand_kw: Quantity | None = Field(None, description="As metered, in place of the largest half hour.")
    reserve: Metered | None = Field(None, description="Energy through the reserve line's own meter.")
    backup: BackupUsage | None = None


class PriceRequest(Model):
    terms: Name
    plan: Name
    contract: Contract = Field(default_factory=Contract)
    period: Period
    usage: Usage
    unit_prices: dict[Name, GivenUnitPriceField] = Field(
        default_factory=dict, description="What is left out comes from the published rates."
    )

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        """Raises `Problem` itself, so as to name the field at fault."""
        usage, contract = self.usage, self.contract
        if usage.reserve and not contract.reserve:
            raise Problem.at("contract.reserve", "is required with usage.reserve")
        if usage.backup and not contract.backup:
            raise Problem.at("contract.backup", "is required with usage.backup")
        for name, given in self.unit_prices.items():
            lowest = min(given.values(), default=0) if isinstance(given, dict) else given
            if name in _NEVER_NEGATIVE and lowest < 0:
                hint = "; it is given as a positive price and subtracted" if name == "subsidy" else ""
                raise Problem.at(f"unit_prices.{name}", f"must not be negative{hint}")
        return self
