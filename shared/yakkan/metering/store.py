"""Readings in the customers table, under their supply point."""

from collections.abc import Collection
from datetime import date
from functools import partial

from yakkan.metering.readings.metered_days import MeteredDay, MeteredDays
from yakkan.metering.readings.reading import Reading
from yakkan.metering.readings.supply_point import SupplyPointReadings
from yakkan.platform.storage.packing import pack, unpack
from yakkan.platform.storage.port import (
    ConditionFailed,
    Item,
    Put,
    Table,
    WriteConflict,
    in_format,
    revision_key,
)

FORMAT = 1


class StoredReadings:
    """Keeps each reading as a small item, and the half hours that came with it as another.

    With `beneath`, it also sees what that table holds, and never writes to it. That makes a dry run.
    """

    def __init__(self, table: Table, beneath: Table | None = None) -> None:
        self._table = table
        self._tables = [beneath, table] if beneath else [table]

    def dry_run_on(self, scratch: Table) -> "StoredReadings":
        """Gives a store for a dry run, which sees these readings and writes to a scratch table."""
        return StoredReadings(scratch, self._table)

    def readings_at(self, supply_point: str) -> SupplyPointReadings:
        readings = [
            Reading.model_validate(unpack(in_format(item, FORMAT)["packed"]))
            for table in self._tables
            for item in table.query(_partition(supply_point), "reading#")
        ]
        return SupplyPointReadings(supply_point, readings, partial(self._half_hours, supply_point))

    def numbered(self, supply_point: str, numbers: Collection[int]) -> list[Reading]:
        """Gives those of a supply point's readings, and reads no other."""
        keys = [(_partition(supply_point), revision_key("reading", number)) for number in numbers]
        items = (item for table in self._tables for item in table.get_many(keys))
        return [Reading.model_validate(unpack(in_format(item, FORMAT)["packed"])) for item in items]

    def append(self, reading: Reading, half_hours: MeteredDays) -> bool:
        document = reading.model_dump(mode="json", exclude_defaults=True)
        puts = {"reading": Put(self._table, _item(reading, "reading", document))}
        if half_hours:
            days = {day.isoformat(): tuple(metered) for day, metered in half_hours.items()}
            puts["half_hours"] = Put(self._table, _item(reading, "half-hours", days))
        try:
            self._table.write(**puts)
        except (ConditionFailed, WriteConflict):
            return False
        return True

    def _half_hours(self, supply_point: str, number: int) -> MeteredDays:
        key = _partition(supply_point), revision_key("half-hours", number)
        item = next(item for table in self._tables for item in table.get_many([key]))
        return {
            date.fromisoformat(day): MeteredDay(tuple(values), scale, hourly)
            for day, (values, scale, hourly) in unpack(in_format(item, FORMAT)["packed"]).items()
        }


def _partition(supply_point: str) -> str:
    return f"point#{supply_point}"


def _item(reading: Reading, kind: str, document: object) -> Item:
    key = {"pk": _partition(reading.supply_point), "sk": revision_key(kind, reading.number)}
    return key | {"format": FORMAT, "packed": pack(document)}
