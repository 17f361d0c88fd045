"""What callers send: a price request whose energy is in a meter record, and a request for an estimate."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, TypeAdapter, field_validator, model_validator

from yakkan.core.calendar import Month
from yakkan.core.exact import Exact
from yakkan.core.fields import (
    Day,
    Model,
    Name,
    Quantity,
    Size,
    SomeDays,
    YearMonth,
    bounded,
    check_forward,
    number,
)
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.pricing.high_voltage import BackupUsage, Metered
from yakkan.pricing.request import Contract, GivenUnitPriceField, Period, PowerFactorPercent

_METHODS = ("past_use", "equipment", "new_meter", "reference_meter", "meter_error")
_ONE: TypeAdapter[Exact] = TypeAdapter(PowerFactorPercent)
_BY_MONTH: TypeAdapter[dict[Month, Exact]] = TypeAdapter(dict[YearMonth, PowerFactorPercent])


def _read_power_factor(value: Any) -> Exact | dict[Month, Exact]:
    return _BY_MONTH.validate_python(value) if isinstance(value, dict) else _ONE.validate_python(value)


class UsageBesideRecord(Model):
    """What a meter record cannot tell."""

    power_factor: Annotated[Exact | dict[Month, Exact], PlainValidator(_read_power_factor)] | None = Field(
        None, description="In percent: one for every bill, or one for each bill month."
    )
    max_demand_kw: Quantity | None = Field(None, description="The maximum demand, if it was read apart.")
    reserve: Metered | None = Field(None, description="What the reserve supply delivered.")
    backup: BackupUsage | None = Field(None, description="What the backup supply delivered.")

    def power_factor_in(self, month: Month) -> Exact | None:
        """Gives the power factor for a bill month."""
        if not isinstance(self.power_factor, dict):
            return self.power_factor
        if month not in self.power_factor:
            raise Problem.at(
                "usage.power_factor", message("has no value for the bill month {month}", month=month)
            )
        return self.power_factor[month]


class MeteredRequest(Model):
    """A price request whose energy comes from a meter record."""

    terms: Name = Field(description="The id of the terms.")
    plan: Name = Field(description="The id of the plan.")
    contract: Contract = Field(
        default_factory=Contract, description="The contract's size, prices and events."
    )
    period: Period | None = Field(None, description="Leave it out to price every whole month of the record.")
    usage: UsageBesideRecord = Field(
        default_factory=UsageBesideRecord, description="What the record cannot tell."
    )
    unit_prices: dict[Name, GivenUnitPriceField] = Field(
        default_factory=dict, description="Unit prices to use in place of the published ones."
    )

    @field_validator("usage", mode="before")
    @classmethod
    def _has_no_energy_of_its_own(cls, usage: object) -> object:
        for name in Metered.model_fields:
            if isinstance(usage, dict) and name in usage:
                raise ValueError(message("the energy comes from the usage file; leave out {name}", name=name))
        return usage

    @model_validator(mode="after")
    def _facts_of_one_period_have_one(self) -> Self:
        for name in ("max_demand_kw", "reserve", "backup"):
            if self.period is None and getattr(self.usage, name) is not None:
                raise Problem.at(
                    f"usage.{name}", message("describes a single bill, so period is required with it")
                )
        return self


class SizeHeld(Model):
    """A contract size, and how long it was held."""

    size: Size = Field(description="In the same unit throughout.")
    days: SomeDays = Field(description="How many days it was held.")


Sizes = Annotated[tuple[SizeHeld, ...], Field(max_length=31)]


class KwhRecorded(Model):
    """What a meter recorded over the days to estimate."""

    kwh: Quantity = Field(description="The energy recorded.")


class KwhOverDays(KwhRecorded):
    """What a meter recorded over some other days."""

    days: SomeDays = Field(description="How many days it was recorded over.")


class PastUse(KwhOverDays):
    """What was used before the meter failed."""

    basis: Literal["previous_month", "same_month_last_year", "three_months"] = Field(
        description="Which past days these are."
    )
    sizes_then: Sizes = Field((), description="If the size changed: those held over the past days.")
    sizes_now: Sizes = Field((), description="If the size changed: those held over the days to estimate.")


class Load(Model):
    """A piece of equipment, and how long it ran."""

    kw: Quantity = Field(description="Its input.")
    hours: Quantity = Field(description="How long it ran in the days to estimate.")


class MeterError(KwhRecorded):
    """What a meter recorded while it ran fast or slow."""

    percent: Annotated[Exact, number(bounded(-100, 1000, above=True))] = Field(
        description="The meter's error. It is positive when the meter ran fast."
    )
    onset_unknown_found_on: Day | None = Field(
        None, description="If it is not known when the error began: the day it was reported or found."
    )


class EstimateRequest(Model):
    """Days that a meter failed to record, and the facts for exactly one method of estimating them."""

    terms: Name = Field(description="The id of the terms.")
    start: Day = Field(alias="from", description="The first day to estimate.")
    until: Day = Field(description="The day after the last. It chooses the version of the terms.")
    past_use: PastUse | None = Field(None, description="Estimate from earlier use.")
    equipment: Annotated[tuple[Load, ...], Field(min_length=1, max_length=500)] | None = Field(
        None, description="Estimate from the equipment that ran."
    )
    new_meter: KwhOverDays | None = Field(None, description="Estimate from the meter that replaced it.")
    reference_meter: KwhRecorded | None = Field(None, description="Take what a second meter recorded.")
    meter_error: MeterError | None = Field(None, description="Correct what it recorded by its known error.")

    def methods_given(self) -> list[str]:
        """Names the methods that it has facts for."""
        return [method for method in _METHODS if getattr(self, method) is not None]

    @model_validator(mode="after")
    def _one_method_over_some_days(self) -> Self:
        check_forward(self.start, self.until)
        if len(self.methods_given()) != 1:
            raise ValueError(message("give exactly one of {methods}", methods=", ".join(_METHODS)))
        return self
