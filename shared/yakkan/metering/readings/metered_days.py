"""Half hours by the day, which is how readings are compared, joined and stored."""

from collections.abc import Mapping
from datetime import date
from math import lcm
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

from yakkan.core.calendar import Span
from yakkan.core.exact import Exact, divide
from yakkan.core.half_hours import SLOTS_PER_DAY
from yakkan.metering.record import MeterRecord


class MeteredDay(NamedTuple):
    """A day's 48 values, each `value / scale` kWh or None. If `hourly`, each is half of its hour."""

    values: tuple[int | None, ...]
    scale: int = 1
    hourly: bool = False

    def scaled(self, scale: int) -> tuple[int | None, ...]:
        """Gives the values at a multiple of its own scale."""
        factor = scale // self.scale
        return self.values if factor == 1 else tuple(value and value * factor for value in self.values)


MeteredDays: TypeAlias = Mapping[date, MeteredDay]
NO_DAYS: MeteredDays = MappingProxyType({})
NO_VALUES = MeteredDay((None,) * SLOTS_PER_DAY)


def days_of(record: MeterRecord) -> dict[date, MeteredDay]:
    """Gives the days of a record that have any value."""
    days = {}
    for offset, day in enumerate(record.span.each_day()):
        values = record.values[offset * SLOTS_PER_DAY : (offset + 1) * SLOTS_PER_DAY]
        if values != NO_VALUES.values:
            days[day] = MeteredDay(values, record.scale, record.hourly)
    return days


def record_of(days: MeteredDays, span: Span) -> MeterRecord:
    """Joins the days of a span into one record."""
    each = [days.get(day, NO_VALUES) for day in span.each_day()]
    scale = lcm(*(day.scale for day in each))
    values = tuple([value for day in each for value in day.scaled(scale)])
    return MeterRecord(span, values, scale, any(day.hourly for day in each))


def kwh_of(days: MeteredDays) -> Exact:
    """Sums the half hours that have a value."""
    scale = lcm(*(day.scale for day in days.values()))
    return divide(sum(sum(filter(None, day.scaled(scale))) for day in days.values()), scale)


def count_missing(days: MeteredDays, span: Span) -> int:
    return sum(days.get(day, NO_VALUES).values.count(None) for day in span.each_day())


def overlay(old: MeteredDay, new: MeteredDay) -> tuple[MeteredDay, int | None]:
    """Lays new values over old, and gives the first slot at which both have one and they disagree.

    It gives `old` itself if `new` adds nothing. Hours agree with the half hours that sum to them.
    """
    if old == new:
        return old, None
    scale = lcm(old.scale, new.scale)
    was, now = old.scaled(scale), new.scaled(scale)
    width = 2 if old.hourly != new.hourly else 1
    values: list[int | None] = []
    hourly, differs_at = False, None
    for slot in range(0, SLOTS_PER_DAY, width):
        before, after = was[slot : slot + width], now[slot : slot + width]
        if None in before or None in after:
            takes_new = after.count(None) < before.count(None)
            part, whole = (before, after) if takes_new else (after, before)
            differs = None not in whole and sum(filter(None, part)) > sum(filter(None, whole))
        else:
            differs = sum(filter(None, before)) != sum(filter(None, after))
            takes_new = differs or (old.hourly and not new.hourly)
        if differs and differs_at is None:
            differs_at = slot
        kept, its_day = (after, new) if takes_new else (before, old)
        values += kept
        hourly = hourly or (its_day.hourly and None not in kept)
    unchanged = tuple(values) == was and hourly == old.hourly
    return old if unchanged else MeteredDay(tuple(values), scale, hourly), differs_at
