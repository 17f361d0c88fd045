"""What the readings' use cases need from outside."""

from collections.abc import Callable
from typing import Protocol, TypeAlias

from yakkan.core.calendar import Span
from yakkan.metering.readings.metered_days import MeteredDays
from yakkan.metering.readings.reading import Reading
from yakkan.metering.readings.supply_point import SupplyPointReadings

# Tells whether a supply point has a contract on any of those days.
HasContract: TypeAlias = Callable[[str, Span], bool]


class ReadingStore(Protocol):
    """Readings by supply point. They are only ever added."""

    def readings_at(self, supply_point: str) -> SupplyPointReadings:
        """Gives every reading of a supply point, in one query."""

    def append(self, reading: Reading, half_hours: MeteredDays) -> bool:
        """Stores a reading with the half hours that are new in it. Gives False if its number is taken."""
