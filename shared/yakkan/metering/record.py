"""A site's metered half hours with their dates, from which any billing period is cut."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from yakkan.core.calendar import DAY, Span
from yakkan.core.half_hours import SLOTS_PER_DAY, HalfHours
from yakkan.core.problems import Problem


@dataclass(frozen=True)
class MeterRecord:
    """`values` has 48 a day over `span`, each `value / scale` kWh, or None where the record has none.

    An `hourly` record gives each half hour half of its hour. Sums over whole hours are then exact, but
    the largest half hour is not known.
    """

    span: Span
    values: tuple[int | None, ...]
    scale: int = 1
    hourly: bool = False
    # Why a value is None, by its index, where there is more to say than that it is absent.
    causes: Mapping[int, str] = field(default_factory=dict)

    def half_hours(self, days: Span) -> HalfHours:
        """Every half hour of those days, or an `incomplete_usage` problem that names the first gap."""
        if days.start < self.span.start or days.end > self.span.end:
            absent = days.start if days.start < self.span.start else max(days.start, self.span.end)
            raise _incomplete(
                f"{slot_name(absent, 0, self.hourly)} is missing: the file runs from {self.span.start} to "
                f"{self.span.last_day}, and the billed days from {days.start} to {days.last_day}"
            )
        first = (days.start - self.span.start).days * SLOTS_PER_DAY
        wanted = self.values[first : first + days.days * SLOTS_PER_DAY]
        present = tuple([value for value in wanted if value is not None])
        if len(present) < len(wanted):
            raise self._gap(first + wanted.index(None), len(wanted) - len(present))
        return HalfHours(present, self.scale)

    def _gap(self, index: int, count: int) -> Problem:
        offset, slot = divmod(index, SLOTS_PER_DAY)
        name = slot_name(self.span.start + DAY * offset, slot, self.hourly)
        detail = f"{name} is missing: {self.causes.get(index, 'the file has no reading for it')}"
        count, unit = (count // 2, "hours") if self.hourly else (count, "half hours")
        return _incomplete(f"{detail} ({count:,} {unit} are missing in all)" if count > 1 else detail)


def _incomplete(detail: str) -> Problem:
    return Problem.at("usage", detail, "incomplete_usage")


def slot_name(day: date, slot: int, hourly: bool = False) -> str:
    """`2025-03-04 09:30-10:00 (slot 20)` for the slot with index 19."""
    start, end = (f"{edge // 2:02}:{edge % 2 * 30:02}" for edge in (slot, slot + 1 + hourly))
    return f"{day} {start}-{end} " + (f"(slots {slot + 1}-{slot + 2})" if hourly else f"(slot {slot + 1})")
