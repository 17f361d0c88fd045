"""The parts of a price request that describe demand, reserve power and backup."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from yakkan.core.calendar import Month
from yakkan.core.exact import Exact, number_text
from yakkan.core.fields import (
    NUMBER_SCHEMA,
    Codec,
    Day,
    Flag,
    HalfHourMark,
    Model,
    Percent,
    Price,
    Quantity,
    Size,
    Text,
    read_quantity,
)
from yakkan.core.half_hours import HalfHoursField

BandTotals = dict[tuple[Month | None, str], Exact]


def _read_band_totals(value: object) -> BandTotals:
    if not isinstance(value, dict) or not value or {} in value.values():
        raise ValueError('must be kWh by band, as {"night": 120}, or such an object for each month')
    by_month = all(isinstance(bands, dict) for bands in value.values())
    totals: BandTotals = {}
    for month, bands in value.items() if by_month else [(None, value)]:
        for band, kwh in bands.items():
            try:
                totals[Month.parse(month) if by_month else None, band] = read_quantity(kwh)
            except ValueError as error:
                raise ValueError(f"{f'{month} {band}' if by_month else band!s:.80} {error}") from None
    return totals


def _write_band_totals(totals: BandTotals) -> dict[str, object]:
    by_month: dict[str, dict[str, object]] = {}
    for (month, band), kwh in totals.items():
        by_month.setdefault(str(month or ""), {})[band] = number_text(kwh)
    return by_month.get("") or dict(by_month)


_BY_BAND = {"type": "object", "additionalProperties": NUMBER_SCHEMA}
BandTotalsField = Annotated[
    BandTotals,
    Codec(
        _read_band_totals,
        _write_band_totals,
        {"anyOf": [_BY_BAND, {"type": "object", "additionalProperties": _BY_BAND}]},
    ),
]


class Metered(Model):
    """Energy through one meter, given in exactly one way."""

    kwh: Quantity | None = None
    half_hours: HalfHoursField | None = Field(
        None, description="The billed days in order, each as 48 kWh values starting at midnight."
    )
    bands: BandTotalsField | None = Field(None, description="kWh by time band, or by month and then band.")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.kwh is None) + (self.half_hours is None) + (self.bands is None) != 2:
            raise ValueError("give exactly one of kwh, half_hours and bands")
        return self


class MeteringLoss(Model):
    metered_at: Literal["lower_voltage", "higher_voltage"] = "lower_voltage"
    percent: Percent | None = Field(None, description="The contract's own rate, in place of the terms'.")


class Equipment(Model):
    """Receiving equipment added or removed at a site whose contract power is measured."""

    change: Literal["added", "removed"]
    on: Day
    agreed_kw: Size | None = Field(None, description="The contract power agreed after a removal.")
    demand_before_kw: Quantity | None = Field(None, description="This period's maximum before the change.")
    demand_after_kw: Quantity | None = Field(None, description="This period's maximum from the change on.")

    @model_validator(mode="after")
    def _removal_has_an_agreed_power(self) -> Self:
        if (self.change == "removed") != (self.agreed_kw is not None):
            raise ValueError("agreed_kw is needed for a removal, and only then")
        return self


class ReserveContract(Model):
    base: Price
    kw: Size | None = Field(None, description="Where it differs from the regular contract power.")
    other_voltage: Flag = Field(False, description="Supplied at another voltage than the regular supply.")


class BackupContract(Model):
    kw: Size
    meter: Literal["separate", "shared"]
    base_used: Price
    base_unused: Price
    energy: dict[Text, Price] = Field(
        min_length=1, max_length=20, description="By condition of use, named as the bill shows it."
    )


class BackupRun(Model):
    """One unbroken use of backup. It may begin before the period or end after it."""

    start: HalfHourMark = Field(alias="from")
    until: HalfHourMark
    condition: Text | None = Field(None, description="Which energy price applies, if there are several.")
    kwh: Quantity | None = Field(None, description="On a separate meter: its energy within the period.")

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.until <= self.start:
            raise ValueError("until must be after from")
        return self


class Baseline(Model):
    """The regular supply's usual power: an agreed `kw`, or the mean of `kwh` over `hours`."""

    kw: Quantity | None = None
    basis: Literal["previous_month", "same_month_last_year", "three_months", "three_days"] | None = None
    kwh: Quantity | None = None
    hours: Size | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        given = [field is not None for field in (self.basis, self.kwh, self.hours)]
        if any(given) if self.kw is not None else not all(given):
            raise ValueError("give either kw, or basis with kwh and hours")
        return self


class BackupUsage(Model):
    runs: tuple[BackupRun, ...] = Field(max_length=500)
    max_demand_kw: Quantity | None = Field(None, description="On a separate meter.")
    baseline: Baseline | None = Field(None, description="On a shared meter.")
    by_half_hour: Flag = Field(False, description="Take the baseline off each half hour, not off each run.")
    excess_cause: Literal["backup", "regular", "unknown"] = "unknown"
    idle_hours_last_period: Quantity | None = Field(
        None, description="Hours without backup in the period before, when a run carries over from it."
    )
