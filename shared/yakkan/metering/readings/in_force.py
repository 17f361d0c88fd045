"""Which reading is in force on each day."""

from collections.abc import Iterable
from typing import NamedTuple

from yakkan.core.calendar import Span
from yakkan.metering.readings.reading import Reading


class Stretch(NamedTuple):
    """Days on which one reading is in force. A reading of half hours may hold on only some of its days."""

    days: Span
    reading: Reading


def stretches_of(readings: Iterable[Reading]) -> list[Stretch]:
    """Gives what is in force after those readings, in order of days. What was replaced never comes back."""
    held: list[Stretch] = []
    for reading in readings:
        days = reading.days
        if reading.replaces:
            held = [each for each in held if each.reading.number not in reading.replaces]
        if not days.days:
            continue
        if held and days.start < held[-1].days.end:
            held = [Stretch(rest, each.reading) for each in held for rest in outside(each.days, [days])]
            held = sorted([*held, Stretch(days, reading)], key=lambda each: each.days)
        else:
            held.append(Stretch(days, reading))
    return held


def within(stretches: Iterable[Stretch], days: Span) -> list[Stretch]:
    """Cuts the stretches down to those days."""
    return [Stretch(shared, each.reading) for each in stretches if (shared := each.days.overlap(days)).days]


def outside(days: Span, others: Iterable[Span]) -> list[Span]:
    """Gives the runs of days that are in none of the others, which must be in order."""
    runs, start = [], days.start
    for other in others:
        if other.overlap(days).days:
            runs.append(Span(start, other.start))
            start = other.end
    return [run for run in (*runs, Span(start, days.end)) if run.days > 0]


def contains(outer: Span, inner: Span) -> bool:
    return outer.start <= inner.start and inner.end <= outer.end
