"""Which half hour or hour a label means."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from yakkan.core.calendar import MINUTES_PER_DAY
from yakkan.core.half_hours import SLOTS_PER_DAY
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.platform.spreadsheets import plain, read_time
from yakkan.platform.spreadsheets.cells import quoted

Edge: TypeAlias = Literal["start", "end"]

HALF_HOUR, HOUR = 30, 60

_RANGE = re.compile(r"(.+?) ?(?:[-~ー]|から|to) ?(.+)")
_SLOT = re.compile(r"(?:コマ|slot)? ?([0-9]{1,2})(?:\.0+)? ?(?:コマ目?)?")


class Label(NamedTuple):
    """A time of day in `minutes`. With a `length` it is a start; a bare time may be a start or an end."""

    minutes: int
    length: int | None = None


def read_label(text: str, numbers_are_slots: bool) -> Label:
    """Reads `9:30`, `0930`, `9:30-10:00`, `9-10時`, `9時台`, or the slot `20`."""
    bare = plain(text).casefold()
    if slot := _SLOT.fullmatch(bare):
        if not numbers_are_slots:
            raise ValueError(
                message(
                    "{text} could be an hour or a slot; write times like 9:30, "
                    "or head the column コマ or slot if it holds slots 1 to 48",
                    text=quoted(text),
                )
            )
        if not 1 <= int(slot[1]) <= SLOTS_PER_DAY:
            raise ValueError(message("{text} is not a slot from 1 to 48", text=quoted(text)))
        return Label((int(slot[1]) - 1) * HALF_HOUR, HALF_HOUR)
    if bare.endswith("時台"):
        return interval(_clock(bare[:-1]), _clock(bare[:-1]) + HOUR)
    if ends := _RANGE.fullmatch(bare):
        return interval(_clock(ends[1]), _clock(ends[2]))
    return point(_clock(bare))


def _clock(text: str) -> int:
    if text.isdigit():
        text = f"{text[:-2]}:{text[-2:]}" if len(text) > 2 else f"{text}:00"
    return read_time(text)


def _clock_text(minutes: int) -> str:
    return f"{minutes // HOUR:02}:{minutes % HOUR:02}"


def point(minutes: int) -> Label:
    """Labels a bare time, which must be on the hour or the half hour."""
    if minutes % HALF_HOUR:
        raise ValueError(message("{time} is not on the hour or the half hour", time=_clock_text(minutes)))
    return Label(minutes)


def interval(start: int, end: int) -> Label:
    """Labels a range, which must be one half hour or hour of the clock."""
    length = (end - start) % MINUTES_PER_DAY
    # Some meters name the last minute: 9:30-9:59.
    length += length % HALF_HOUR == HALF_HOUR - 1
    if length not in (HALF_HOUR, HOUR) or start % length or start >= MINUTES_PER_DAY:
        raise ValueError(
            message(
                "{start}-{end} is not one half hour or hour of the clock",
                start=_clock_text(start),
                end=_clock_text(end),
            )
        )
    return Label(start, length)


class Timing(NamedTuple):
    """How a whole file's labels are read. `edge` is None where they are slots or ranges."""

    length: int
    edge: Edge | None = None
    # The day's last label is 0:00 under that same day's date, and so means 24:00.
    wraps: bool = False

    def start(self, label: Label) -> int:
        """Gives the slot's start in minutes after the label's own midnight; negative for the day before."""
        if self.edge != "end":
            return label.minutes
        return (label.minutes or self.wraps * MINUTES_PER_DAY) - self.length


def find_timing(marks: Sequence[tuple[date, Label]], edge: Edge | None) -> Timing:
    """Finds the timing from every label in the file's order, and any edge that has been stated."""
    lengths = {label.length for _, label in marks}
    if len(lengths) > 1:
        day, label = next(mark for mark in marks if mark[1].length != marks[0][1].length)
        raise Problem.at(
            "usage",
            message(
                "{day} {time} is labelled unlike the first reading; "
                "use half hours, hours or bare times throughout",
                day=day,
                time=_clock_text(label.minutes),
            ),
        )
    if length := lengths.pop():
        return Timing(length)
    times = [(day, label.minutes) for day, label in marks]
    seen = {minutes for _, minutes in times}
    if seen == {0}:
        raise Problem.at(
            "usage", message("the file has dates but no times of day; it needs each half hour or hour")
        )
    length = HALF_HOUR if any(minutes % HOUR for minutes in seen) else HOUR
    last_of_day = MINUTES_PER_DAY - length
    wraps = times[0][1] == length and any(
        before == (day, last_of_day) for before, (day, minutes) in pairwise(times) if minutes == 0
    )
    if edge == "start" and MINUTES_PER_DAY in seen:
        day = next(day for day, minutes in times if minutes == MINUTES_PER_DAY)
        raise Problem.at(
            "usage",
            message(
                "{day} 24:00 cannot be the start of a slot; if times are ends, add --labels end", day=day
            ),
        )
    edge = edge or (None if wraps else _evident_edge(min(times)[1], max(times)[1], seen, length))
    if edge is None:
        first, last = (f"{day} {_clock_text(minutes)}" for day, minutes in (times[0], times[-1]))
        raise Problem.at(
            "usage",
            message(
                "the times run from {first} to {last}, so it is ambiguous whether each marks the start or "
                "the end of its slot; add --labels start or --labels end",
                first=first,
                last=last,
            ),
        )
    return Timing(length, edge, wraps)


def _evident_edge(earliest: int, latest: int, seen: set[int], length: int) -> Edge | None:
    """Gives the edge under which the file is made of whole days."""
    if MINUTES_PER_DAY in seen:
        return None if 0 in seen else "end"
    if earliest == 0 and latest != 0:
        return "start"
    if earliest == length and latest == 0:
        return "end"
    return None
