"""Readings as a file or another system offers them."""

from datetime import date
from typing import Annotated, Any, NamedTuple, Self

from pydantic import Field, model_validator

from yakkan.core.calendar import DAY, Span
from yakkan.core.codec import Codec
from yakkan.core.exact import Exact, number_text
from yakkan.core.fields import NUMBER_SCHEMA, Count, Day, Flag, Model, OneLine, Quantity, SupplyPoint
from yakkan.core.half_hours import SLOTS_PER_DAY, HalfHours
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.metering.readings.metered_days import MeteredDays, days_of
from yakkan.metering.readings.reading import MeterIndexes, ReadingFacts, ReadingSource
from yakkan.metering.readings.result import ReadingNote
from yakkan.metering.record import MeterRecord
from yakkan.pricing.high_voltage import BackupUsage, BandTotalsField, Metered
from yakkan.pricing.request import MAX_PERIOD_DAYS, PowerFactorPercent

MAX_READINGS_A_REQUEST = 100


class Offer(NamedTuple):
    """A reading that is yet to be compared with what is stored."""

    facts: ReadingFacts
    half_hours: MeteredDays
    notes: tuple[ReadingNote, ...] = ()


class Entry(NamedTuple):
    """One row, line or supply point of a file, or the problem that kept it from being read."""

    row: int | None
    supply_point: str | None
    offer: Offer | Problem


def _read_with_gaps(value: object) -> MeterRecord:
    if not isinstance(value, list):
        raise ValueError(message("must be a list of kWh, 48 a day"))
    if all(each is None for each in value):
        raise ValueError(message("has no values"))
    read = HalfHours.read([0 if each is None else each for each in value])
    values = tuple(None if given is None else each for given, each in zip(value, read.values, strict=True))
    return MeterRecord(Span(date.min, date.min), values, read.scale)


_WITH_GAPS = {"type": "array", "items": {"anyOf": [*NUMBER_SCHEMA["anyOf"], {"type": "null"}]}}


class NewReading(Model):
    """What one supply point used in a metering period, or in a part of it."""

    supply_point: SupplyPoint = Field(description="The 22 digits of the supply point's number.")
    previous_reading: Day = Field(description="The day of the reading that starts the period.")
    reading: Day = Field(description="The day of the reading that ends it.")
    supply_start: Day | None = Field(None, description="The first day covered, if it is within the period.")
    supply_end: Day | None = Field(None, description="The first day not covered, if it is within the period.")
    kwh: Quantity | None = Field(None, description="The total for the days covered.")
    meter: MeterIndexes | None = Field(None, description="The indexes, in place of `kwh` or beside it.")
    bands: BandTotalsField | None = Field(None, description="kWh by time band, or by month and then band.")
    half_hours: Annotated[MeterRecord, Codec(_read_with_gaps, repr, _WITH_GAPS)] | None = Field(
        None, description="The days covered in order, each as 48 kWh values. A missing one is null."
    )
    power_factor: PowerFactorPercent | None = Field(None, description="In per cent.")
    max_demand_kw: Quantity | None = Field(None, description="As metered.")
    reserve: Metered | None = Field(None, description="Energy through the reserve line's own meter.")
    backup: BackupUsage | None = Field(None, description="The use of backup, if the contract has it.")
    estimated: Flag = Field(False, description="The figures were agreed with the customer, not metered.")

    @property
    def days(self) -> Span:
        supplied = Span(self.supply_start or date.min, self.supply_end or date.max)
        return Span(self.previous_reading, self.reading).overlap(supplied)

    @property
    def total(self) -> Exact | None:
        if self.bands:
            return sum(self.bands.values())
        return self.meter.kwh if self.meter else self.kwh

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if not DAY <= self.reading - self.previous_reading <= DAY * MAX_PERIOD_DAYS:
            raise ValueError(
                message("reading must be from 1 to {most} days after previous_reading", most=MAX_PERIOD_DAYS)
            )
        if not self.days.days:
            raise ValueError(message("supply_start and supply_end leave no day of the period"))
        if self.half_hours and self.total is not None:
            raise ValueError(message("give half_hours or a total, not both"))
        if self.half_hours and len(self.half_hours.values) != self.days.days * SLOTS_PER_DAY:
            raise ValueError(
                message(
                    "half_hours has {count:,} values, and the days need {needed:,}; write null for a gap",
                    count=len(self.half_hours.values),
                    needed=self.days.days * SLOTS_PER_DAY,
                )
            )
        for stated in (self.kwh, self.meter.kwh if self.meter else None):
            if stated is not None and stated != self.total:
                raise ValueError(
                    message(
                        "使用量 (kwh) is {stated}, and the bands or meter indexes give {kwh}",
                        stated=number_text(stated),
                        kwh=number_text(self.total or 0),
                    )
                )
        return self

    def offer(self, source: ReadingSource) -> Offer:
        days, record = self.days, self.half_hours
        given: dict[str, Any] = {name: value for name, value in self if name in ReadingFacts.model_fields}
        given |= {"start": days.start, "until": days.end, "kwh": self.total, "source": source}
        half_hours = days_of(MeterRecord(days, record.values, record.scale)) if record else {}
        return Offer(ReadingFacts.model_construct(**given), half_hours)


class ReadingsRequest(Model):
    """Readings to store. Each is stored or refused by itself."""

    readings: tuple[NewReading, ...] = Field(
        min_length=1, max_length=MAX_READINGS_A_REQUEST, description="In the order that they are taken."
    )
    correction: OneLine | None = Field(None, description="Why these replace other figures for their days.")


class ReadingWithdrawal(Model):
    """The taking back of a reading that should never have been stored."""

    number: Count = Field(description="The reading's number at its supply point.")
    reason: OneLine = Field(description="Why it is taken back.")
