"""What became of the readings that were offered, and what a supply point holds."""

from typing import Literal

from pydantic import Field

from yakkan.core.fields import Day, Quantity
from yakkan.core.records import Record
from yakkan.metering.readings.reading import Reading

Outcome = Literal["stored", "corrected", "unchanged", "superseded", "no_data", "rejected"]


class ReadingNote(Record):
    """A remark on a reading that was taken all the same."""

    code: Literal[
        "no_contract", "missing_half_hours", "total_differs", "days_unread", "estimate_replaced"
    ] = Field(description="What kind of remark it is. Programs branch on this.")
    detail: str = Field(description="The remark, for a person.")


class AddedReading(Record):
    """What became of one reading."""

    file: str | None = Field(None, description="The file that held it.")
    row: int | None = Field(None, description="Its row or line in the file, or its place in the request.")
    supply_point: str | None = Field(None, description="Null if it could not be read.")
    outcome: Outcome = Field(
        description="`superseded`: a higher revision of the message is stored. `no_data`: the grid has none."
    )
    number: int | None = Field(None, description="The stored reading that has these figures.")
    start: Day | None = Field(None, serialization_alias="from", description="The first day covered.")
    until: Day | None = Field(None, description="The first day not covered.")
    kwh: Quantity | None = Field(None, description="The energy of those days.")
    replaces: tuple[int, ...] = Field((), description="The readings that it put out of force.")
    notes: tuple[ReadingNote, ...] = Field((), description="Remarks on it.")
    code: str | None = Field(None, description="The kind of problem, if it was rejected.")
    detail: str | None = Field(None, description="What to change, if it was rejected.")


class AddedReadings(Record):
    """What became of each reading of a request."""

    readings: tuple[AddedReading, ...] = Field(description="In the order of the request.")


class ListedReading(Reading):
    """A stored reading, and whether it still counts."""

    state: Literal["in_force", "replaced", "withdrawn", "no_data", "withdrawal"] = Field(
        description="Only a reading that is `in_force` is billed."
    )


class ReadingList(Record):
    """Every reading and revision of a supply point."""

    supply_point: str = Field(description="The 22 digits of its number.")
    readings: tuple[ListedReading, ...] = Field(description="In the order that they were stored.")


class ReadingDetail(ListedReading):
    """A stored reading with its half hours."""

    half_hours: tuple[Quantity | None, ...] | None = Field(
        description="48 kWh values for each day covered, with null for a missing one. Null for a total."
    )
