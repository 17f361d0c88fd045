"""The parts of a price request that describe demand, reserve power and backup."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from yakkan.core.calendar import Month
from yakkan.core.codec import Codec
from yakkan.core.exact import Exact, number_text
from yakkan.core.fields import (
    NUMBER_SCHEMA,
    Day,
    Flag,
    HalfHourMark,
    Model,
    Percent,
    Price,
    Quantity,
    Size,
    Text,
    check_forward,
    read_quantity,
)
from yakkan.core.half_hours import HalfHoursField
from yakkan.core.messages import cause_of, joined, message

BandTotals = dict[tuple[Month | None, str], Exact]


def _read_band_totals(value: object) -> BandTotals:
    if not isinstance(value, dict) or not value or {} in value.values():
        raise ValueError(
            message('must be kWh by band, as {{"night": 120}}, or such an object for each month')
        )
    by_month = all(isinstance(bands, dict) for bands in value.values())
    totals: BandTotals = {}
    for month, bands in value.items() if by_month else [(None, value)]:
        for band, kwh in bands.items():
            try:
                totals[Month.parse(month) if by_month else None, band] = read_quantity(kwh)
            except ValueError as error:
                place = f"{month} {band}" if by_month else str(band)
                raise ValueError(joined(" ", [place[:80], cause_of(error)])) from None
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

    kwh: Quantity | None = Field(None, description="The total for the billed days.")
    half_hours: HalfHoursField | None = Field(
        None, description="The billed days in order, each as 48 kWh values starting at midnight."
    )
    bands: BandTotalsField | None = Field(None, description="kWh by time band, or by month and then band.")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.kwh is None) + (self.half_hours is None) + (self.bands is None) != 2:
            raise ValueError(message("give exactly one of kwh, half_hours and bands"))
        return self


class MeteringLoss(Model):
    """How the meter's voltage differs from the supply's."""

    metered_at: Literal["lower_voltage", "higher_voltage"] = Field(
        "lower_voltage", description="A lower voltage adds the loss, and a higher one takes it off."
    )
    percent: Percent | None = Field(None, description="The contract's own rate, in place of the terms'.")


class Equipment(Model):
    """Receiving equipment added or removed at a site whose contract power is measured."""

    change: Literal["added", "removed"] = Field(description="What happened to the equipment.")
    on: Day = Field(description="The day of the change.")
    agreed_kw: Size | None = Field(None, description="The contract power agreed after a removal.")
    demand_before_kw: Quantity | None = Field(None, description="This period's maximum before the change.")
    demand_after_kw: Quantity | None = Field(None, description="This period's maximum from the change on.")

    @model_validator(mode="after")
    def _removal_has_an_agreed_power(self) -> Self:
        if (self.change == "removed") != (self.agreed_kw is not None):
            raise ValueError(message("agreed_kw is needed for a removal, and only then"))
        return self


class ReserveContract(Model):
    """A reserve line, which supplies when the regular one cannot."""

    base: Price = Field(description="Yen a month for each kW.")
    kw: Size | None = Field(None, description="Where it differs from the regular contract power.")
    other_voltage: Flag = Field(False, description="Supplied at another voltage than the regular supply.")


class BackupContract(Model):
    """Supply for when the customer's own generator is down."""

    kw: Size = Field(description="The contract power of the backup.")
    meter: Literal["separate", "shared"] = Field(
        description="Whether it has its own meter, or shares the regular one."
    )
    base_used: Price = Field(description="Yen for each kW, in a month when it is used.")
    base_unused: Price = Field(description="Yen for each kW, in a month when it is not.")
    energy: dict[Text, Price] = Field(
        min_length=1, max_length=20, description="By condition of use, named as the bill shows it."
    )


class BackupRun(Model):
    """One unbroken use of backup. It may begin before the period or end after it."""

    start: HalfHourMark = Field(alias="from", description="When it began, in Japan.")
    until: HalfHourMark = Field(description="When it ended.")
    condition: Text | None = Field(None, description="Which energy price applies, if there are several.")
    kwh: Quantity | None = Field(None, description="On a separate meter: its energy within the period.")

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        check_forward(self.start, self.until)
        return self


class Baseline(Model):
    """The regular supply's usual power: an agreed `kw`, or the mean of `kwh` over `hours`."""

    kw: Quantity | None = Field(None, description="The agreed power.")
    basis: Literal["previous_month", "same_month_last_year", "three_months", "three_days"] | None = Field(
        None, description="The time over which the mean is taken."
    )
    kwh: Quantity | None = Field(None, description="The regular supply's energy in that time.")
    hours: Size | None = Field(None, description="The hours in that time.")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        given = [field is not None for field in (self.basis, self.kwh, self.hours)]
        if any(given) if self.kw is not None else not all(given):
            raise ValueError(message("give either kw, or basis with kwh and hours"))
        return self


class BackupUsage(Model):
    """How backup was used in the period."""

    runs: tuple[BackupRun, ...] = Field(max_length=500, description="Each use. Empty if there was none.")
    max_demand_kw: Quantity | None = Field(None, description="On a separate meter.")
    baseline: Baseline | None = Field(None, description="On a shared meter.")
    by_half_hour: Flag = Field(False, description="Take the baseline off each half hour, not off each run.")
    excess_cause: Literal["backup", "regular", "unknown"] = Field(
        "unknown", description="On a shared meter: which supply took demand over both contract powers."
    )
    idle_hours_last_period: Quantity | None = Field(
        None, description="Hours without backup in the period before, when a run carries over from it."
    )
