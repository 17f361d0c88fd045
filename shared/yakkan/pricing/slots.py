"""The half hours of a span, grouped by month and time band once and then reused."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from yakkan.core.calendar import Month, Span
from yakkan.core.half_hours import SLOTS_PER_DAY, HalfHours
from yakkan.terms.bands import BandCalendar
from yakkan.terms.common import Season

NO_BAND = ""


class SlotGroup(NamedTuple):
    month: Month
    band: str
    slots: tuple[int, ...]
    runs: Callable[[Sequence[int]], Iterable[Sequence[int]]]  # Cuts out each unbroken run of its slots.

    def total(self, values: Sequence[int]) -> int:
        return sum(map(sum, self.runs(values)))


def totals_of(groups: Sequence[SlotGroup], half_hours: HalfHours) -> list[int]:
    """Sums groups that together cover every half hour. The largest takes what the others leave."""
    sizes = [len(each.slots) for each in groups]
    largest = sizes.index(max(sizes))
    totals = [0 if at == largest else each.total(half_hours.values) for at, each in enumerate(groups)]
    totals[largest] = half_hours.total - sum(totals)
    return totals


def slot_range(days: Span, billed: Span) -> tuple[int, int]:
    """Gives where those days lie among the billed half hours."""
    first = (days.start - billed.start).days * SLOTS_PER_DAY
    return first, first + days.days * SLOTS_PER_DAY


class SlotMap:
    """Without a calendar, every half hour is in `NO_BAND`."""

    def __init__(self, calendar: BandCalendar | None, summer: Season | None) -> None:
        self._calendar = calendar
        self._summer = summer
        # The time-of-use benchmark row needs this cache, and the groups' pickers.
        self.groups = lru_cache(maxsize=64)(self._groups)

    def _groups(self, days: Span, first_slot: int) -> tuple[SlotGroup, ...]:
        found: dict[tuple[Month, str], list[int]] = defaultdict(list)
        for number, day in enumerate(days.each_day()):
            month = Month.of(day)
            bands = (
                self._calendar.bands_of(day, self._summer) if self._calendar else [NO_BAND] * SLOTS_PER_DAY
            )
            for slot, band in enumerate(bands, first_slot + number * SLOTS_PER_DAY):
                found[month, band].append(slot)
        return tuple(SlotGroup(*cell, tuple(slots), _picker(slots)) for cell, slots in found.items())


def _picker(slots: list[int]) -> Callable[[Sequence[int]], Iterable[Sequence[int]]]:
    held = set(slots)
    starts, lasts = ([slot for slot in slots if slot + step not in held] for step in (-1, 1))
    # With one item it would give the run bare, so an empty one is added.
    return itemgetter(slice(0), *(slice(start, last + 1) for start, last in zip(starts, lasts, strict=True)))
