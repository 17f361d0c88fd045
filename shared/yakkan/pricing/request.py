"""A request for a price."""

from collections.abc import Collection, Mapping
from typing import Annotated, Self

from pydantic import (
    AfterValidator,
    ConfigDict,
    Field,
    field_validator,
    model_validator,
)

from yakkan.core.calendar import MINUTES_PER_DAY, Month
from yakkan.core.codec import Codec
from yakkan.core.exact import Exact
from yakkan.core.fields import (
    NUMBER_SCHEMA,
    Area,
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
    check_forward,
)
from yakkan.core.messages import message
from yakkan.core.money import NO_SEN, Sen, yen_text
from yakkan.core.problems import Problem
from yakkan.pricing.high_voltage import (
    BackupContract,
    BackupUsage,
    Equipment,
    Metered,
    MeteringLoss,
    ReserveContract,
)
from yakkan.pricing.names import never_negative
from yakkan.rates.rate import read_unit_price
from yakkan.terms.charges.energy import Tier, tier_errors
from yakkan.terms.errors import refuse

MAX_PERIOD_DAYS = 186

_NEVER_NEGATIVE_UNDER_ANY_TERMS = never_negative(())


def in_per_cent(power_factor: Exact) -> Exact:
    if 0 < power_factor < 1:
        raise ValueError(message("is in per cent: write 95, not 0.95"))
    return power_factor


PowerFactorPercent = Annotated[Percent, AfterValidator(in_per_cent)]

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


def check_not_negative(given: Mapping[str, GivenUnitPrice], names: Collection[str]) -> None:
    """Raises `Problem` if a request gives one of those unit prices as negative."""
    for name, price in given.items():
        if name in names and (min(price.values(), default=NO_SEN) if isinstance(price, dict) else price) < 0:
            if name == "subsidy":
                detail = message("must not be negative; it is given as a positive price and subtracted")
            else:
                detail = message("must not be negative")
            raise Problem.at(f"unit_prices.{name}", detail)


class ContractPrices(Model):
    """Prices that the contract sets, under the names that the plan gives them."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Price] = Field(init=False)

    tiers: Annotated[tuple[Tier, ...], Field(max_length=20)] | None = Field(
        None, description="The energy prices, on a plan whose tiers each contract sets."
    )

    @field_validator("tiers")
    @classmethod
    def _covers_every_kwh(cls, tiers: tuple[Tier, ...] | None) -> tuple[Tier, ...] | None:
        if tiers is not None:
            refuse(tier_errors(tiers))
        return tiers

    @property
    def named(self) -> dict[str, Sen]:
        return self.__pydantic_extra__


class Sized(Model):
    """A contract's size, in the unit of its plan, and its own prices."""

    amperes: Size | None = Field(None, description="The contract current.")
    kva: Size | None = Field(None, description="The contract capacity.")
    kw: Size | None = Field(None, description="The contract power.")
    prices: ContractPrices | None = Field(None, description="On a plan whose prices each contract sets.")


class ContractChange(Sized):
    """What is new from a day within the period. What it leaves out stays as it was."""

    start: Day = Field(alias="from", description="The first day on which it holds.")
    plan: Name | None = Field(None, description="The new plan, under the same terms.")
    power_factor: PowerFactorPercent | None = Field(None, description="The new power factor, in per cent.")

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        new = (self.amperes, self.kva, self.kw, self.prices, self.plan, self.power_factor)
        if all(field is None for field in new):
            raise ValueError(message("give what changes: a size, plan, prices or power_factor"))
        return self


class Suspension(Model):
    """Days on which the retailer had stopped supply."""

    start: Day = Field(alias="from", description="The day supply was stopped.")
    until: Day = Field(description="The day it was restored.")

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        check_forward(self.start, self.until)
        return self


class Outage(Model):
    """A time when supply failed or was restricted."""

    date: Day = Field(description="The day on which it happened.")
    minutes: Annotated[Count, Field(le=MINUTES_PER_DAY)] = Field(
        description="How long it lasted on that day."
    )
    caused_by_customer: Flag = Field(False, description="If so, it earns no discount.")
    maintenance_announced_on: Day | None = Field(
        None, description="When it was announced, if it was for maintenance."
    )


class Contract(Sized):
    """What the customer has agreed, and what happened to the supply in the period."""

    area: Area | None = Field(None, description="The grid area. Required where the terms differ by area.")
    payment: Payment | None = Field(
        None, description="The way of paying, which can decide the due date and a fee."
    )
    options: tuple[Name, ...] = Field(
        (), max_length=20, description="Those of the plan's options that the customer has."
    )
    levy_relief: Ratio | None = Field(
        None, description="The part of the renewable levy that is waived: 0.8 is 80%."
    )
    supply_start: Day | None = Field(None, description="The first day supplied.")
    supply_end: Day | None = Field(None, description="The first day not supplied.")
    changes: tuple[ContractChange, ...] = Field(
        (), max_length=31, description="Changes of size, plan or prices within the period."
    )
    suspensions: tuple[Suspension, ...] = Field((), max_length=100, description="When supply was stopped.")
    outages: tuple[Outage, ...] = Field(
        (), max_length=500, description="When supply failed or was restricted."
    )
    metering_loss: MeteringLoss | None = Field(None, description="When metered at another voltage.")
    demand_history: Annotated[tuple[Quantity, ...], Field(max_length=600)] | None = Field(
        None, description="Earlier months' maximum demand in kW, oldest first."
    )
    equipment: Equipment | None = Field(
        None, description="A change of equipment, where contract power is measured."
    )
    reserve: ReserveContract | None = Field(None, description="The reserve line, if there is one.")
    backup: BackupContract | None = Field(
        None, description="Backup for the customer's own generator, if there is any."
    )


class Period(Model):
    """The days between two regular readings. `previous_reading` is one of them, and `reading` is not."""

    previous_reading: Day = Field(description="The day of the reading that starts the period.")
    reading: Day = Field(description="The day of the reading that ends it.")
    bill_month: YearMonth | None = Field(None, description="In place of the one the terms would give.")
    nominal_month: YearMonth | None = Field(
        None, description="The month of the nominal reading day, if the previous reading moved out of it."
    )
    billable_on: Day | None = Field(None, description="When payment became owed, if later than the reading.")
    due_date: Day | None = Field(None, description="The invoice's due date, where the terms leave it open.")

    @model_validator(mode="after")
    def _has_a_sensible_length(self) -> Self:
        days = (self.reading - self.previous_reading).days
        if days <= 0:
            raise ValueError(message("reading must be after previous_reading"))
        if days > MAX_PERIOD_DAYS:
            raise ValueError(
                message(
                    "has {days} days; a metering period may have at most {most}",
                    days=days,
                    most=MAX_PERIOD_DAYS,
                )
            )
        return self


class Usage(Metered):
    """What was metered over the billed days."""

    power_factor: PowerFactorPercent | None = Field(None, description="In per cent.")
    max_demand_kw: Quantity | None = Field(None, description="As metered, in place of the largest half hour.")
    reserve: Metered | None = Field(None, description="Energy through the reserve line's own meter.")
    backup: BackupUsage | None = Field(None, description="The use of backup, if the contract has it.")


class PriceRequest(Model):
    """One metering period of one contract, to be priced."""

    terms: Name = Field(description="The id of the terms.")
    plan: Name = Field(description="The id of one of their plans.")
    contract: Contract = Field(
        default_factory=Contract, description="The contract's size, options and events."
    )
    period: Period = Field(description="The metering period.")
    usage: Usage = Field(description="What was metered.")
    unit_prices: dict[Name, GivenUnitPriceField] = Field(
        default_factory=dict, description="What is left out comes from the published rates."
    )

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        """Raises `Problem` itself, so as to name the field in error."""
        usage, contract = self.usage, self.contract
        if usage.reserve and not contract.reserve:
            raise Problem.at("contract.reserve", message("is required with usage.reserve"))
        if usage.backup and not contract.backup:
            raise Problem.at("contract.backup", message("is required with usage.backup"))
        check_not_negative(self.unit_prices, _NEVER_NEGATIVE_UNDER_ANY_TERMS)
        return self
