"""A price request whose energy comes from a meter record, and which may leave its period open."""

from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, TypeAdapter, field_validator, model_validator

from yakkan.core.calendar import Month
from yakkan.core.exact import Exact
from yakkan.core.fields import Model, Name, Quantity, YearMonth
from yakkan.core.problems import Problem
from yakkan.pricing.high_voltage import BackupUsage, Metered
from yakkan.pricing.request import Contract, GivenUnitPriceField, Period, PowerFactorPercent

_ONE: TypeAdapter[Exact] = TypeAdapter(PowerFactorPercent)
_BY_MONTH: TypeAdapter[dict[Month, Exact]] = TypeAdapter(dict[YearMonth, PowerFactorPercent])


def _read_power_factor(value: Any) -> Exact | dict[Month, Exact]:
    return _BY_MONTH.validate_python(value) if isinstance(value, dict) else _ONE.validate_python(value)


class UsageBesideRecord(Model):
    """What a meter record cannot tell. The power factor is one for every bill, or one by bill month."""

    power_factor: Annotated[Exact | dict[Month, Exact], PlainValidator(_read_power_factor)] | None = None
    max_demand_kw: Quantity | None = None
    reserve: Metered | None = None
    backup: BackupUsage | None = None

    def power_factor_in(self, month: Month) -> Exact | None:
        if not isinstance(self.power_factor, dict):
            return self.power_factor
        if month not in self.power_factor:
            raise Problem.at("usage.power_factor", f"has no value for the bill month {month}")
        return self.power_factor[month]


class MeteredRequest(Model):
    terms: Name
    plan: Name
    contract: Contract = Field(default_factory=Contract)
    period: Period | None = None
    usage: UsageBesideRecord = Field(default_factory=UsageBesideRecord)
    unit_prices: dict[Name, GivenUnitPriceField] = Field(default_factory=dict)

    @field_validator("usage", mode="before")
    @classmethod
    def _has_no_energy_of_its_own(cls, usage: object) -> object:
        for name in Metered.model_fields:
            if isinstance(usage, dict) and name in usage:
                raise ValueError(f"the energy comes from the usage file; leave out {name}")
        return usage

    @model_validator(mode="after")
    def _facts_of_one_period_have_one(self) -> Self:
        for name in ("max_demand_kw", "reserve", "backup"):
            if self.period is None and getattr(self.usage, name) is not None:
                raise Problem.at(f"usage.{name}", "describes a single bill, so period is required with it")
        return self
