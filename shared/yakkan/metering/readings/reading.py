"""A reading: what a supply point used over some days, as it is stored."""

from datetime import date
from typing import Literal, Self

from pydantic import Field, model_validator

from yakkan.core.calendar import Span
from yakkan.core.exact import Exact
from yakkan.core.fields import Day, Model, Quantity, Size
from yakkan.core.records import Instant, Record
from yakkan.metering.readings.wording import INDEX_WENT_DOWN
from yakkan.pricing.high_voltage import BackupUsage, BandTotalsField, Metered


class MeterIndexes(Model):
    """What the meter showed at each end of the days."""

    previous_index: Quantity = Field(description="The index at the start.")
    index: Quantity = Field(description="The index at the end.")
    multiplier: Size = Field(1, description="The kWh that one step of the index stands for.")

    @model_validator(mode="after")
    def _goes_up(self) -> Self:
        if self.index < self.previous_index:
            raise ValueError(INDEX_WENT_DOWN)
        return self

    @property
    def kwh(self) -> Exact:
        return (self.index - self.previous_index) * self.multiplier


class GridMessage(Record):
    """Which of the grid company's messages a reading came in."""

    code: str = Field(description="1210 for high voltage, or 1220 for low.")
    day: Day = Field(description="The reading day in the message's name.")
    revision: int = Field(description="The first is 0. A higher one replaces a lower.")


class ReadingSource(Record):
    """Where a reading came from."""

    kind: Literal["table", "usage_file", "grid", "request", "withdrawal"] = Field(
        description="`request` is a route or a line of JSON. A `withdrawal` only takes another reading back."
    )
    file: str | None = Field(None, description="The file's name.")
    grid: GridMessage | None = Field(None, description="The message, if the file had the grid's own name.")


class ReadingFacts(Record):
    """What a source says of one supply point, besides its half hours."""

    supply_point: str = Field(description="The 22 digits of the supply point's number.")
    start: Day | None = Field(
        None, alias="from", description="The first day covered. Null if it holds no figures."
    )
    until: Day | None = Field(None, description="The first day not covered.")
    previous_reading: Day | None = Field(None, description="The day its metering period starts, if stated.")
    reading: Day | None = Field(None, description="The reading day that ends its metering period, if stated.")
    next_reading: Day | None = Field(None, description="The next reading day, if the grid announced it.")
    kwh: Quantity | None = Field(None, description="The total, or the sum of the bands or half hours.")
    bands: BandTotalsField | None = Field(None, description="kWh by time band, or by month and then band.")
    meter: MeterIndexes | None = Field(None, description="The indexes that the total came from.")
    power_factor: Quantity | None = Field(None, description="In per cent.")
    max_demand_kw: Quantity | None = Field(None, description="As metered.")
    reserve: Metered | None = Field(None, description="Energy through the reserve line's own meter.")
    backup: BackupUsage | None = Field(None, description="The use of backup.")
    estimated: bool = Field(False, description="The figures were agreed with the customer, not metered.")
    source: ReadingSource = Field(description="Where it came from.")

    model_config = Record.model_config | {"populate_by_name": True}

    @property
    def days(self) -> Span:
        """Gives the days covered, which are none for a withdrawal or where the grid had no data."""
        return Span(self.start, self.until) if self.start and self.until else Span(date.min, date.min)


class Reading(ReadingFacts):
    """One stored reading. It never changes: a later one takes its place."""

    number: int = Field(description="Its place among the supply point's readings, from 1.")
    half_hours_in: tuple[int, ...] = Field(
        (), description="The readings that its half hours were stored with. Empty for a total."
    )
    missing_half_hours: int = Field(0, description="How many half hours of its days have no value.")
    replaces: tuple[int, ...] = Field((), description="The readings that it puts out of force.")
    reason: str | None = Field(None, description="Why, for a correction or a withdrawal.")
    stored_by: str = Field(description="Who stored it.")
    stored_at: Instant = Field(description="When.")
