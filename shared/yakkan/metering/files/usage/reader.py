"""Reading a usage file into a `MeterRecord`. Nothing is filled in, and nothing unclear is guessed."""

from collections.abc import Iterator
from datetime import date
from itertools import chain, islice
from math import ceil
from typing import NamedTuple

from yakkan.core.calendar import DAY, Span
from yakkan.core.half_hours import MAX_KWH_PER_HALF_HOUR, SLOTS_PER_DAY
from yakkan.core.messages import Message, cause_of, joined, message
from yakkan.core.problems import Problem
from yakkan.metering.files.usage.figures import (
    check_not_running,
    check_step,
    has_figure,
    read_figure,
    unit_in_cells,
)
from yakkan.metering.files.usage.labels import HALF_HOUR, HOUR, Edge, Timing, find_timing
from yakkan.metering.files.usage.layout import Layout, Reading
from yakkan.metering.files.usage.layouts import Found, find_layout
from yakkan.metering.files.usage.surroundings import Surroundings
from yakkan.metering.files.usage.units import Scale, find_scale, read_unit
from yakkan.metering.files.usage.years import add_years
from yakkan.metering.record import MeterRecord, slot_name
from yakkan.platform.spreadsheets import Row, Source, open_rows
from yakkan.platform.spreadsheets.cells import quoted
from yakkan.platform.spreadsheets.row import HEADER_ROWS, unreadable

MAX_YEARS = 20

_MAX_DAYS = MAX_YEARS * 366
_EDGES = {"start": message("times taken as starts"), "end": message("times taken as ends")}


class UsageFile(NamedTuple):
    """A file's record, how the file was understood, and the supply point number if it states one."""

    record: MeterRecord
    read_as: Message
    supply_point: str | None


def read_usage_file(
    source: Source,
    *,
    column: str | None = None,
    labels: Edge | None = None,
    year: int | None = None,
    sheet: str | None = None,
    unit: str | None = None,
) -> UsageFile:
    """Reads a file, refusing a duplicate or an unreadable cell. The record refuses a gap when asked."""
    with open_rows(source, sheet=sheet, has_header=lambda top: find_layout(top) is not None) as rows:
        return read_usage_rows(rows, column=column, labels=labels, year=year, unit=unit)


def read_usage_rows(
    rows: Iterator[Row], *, column: str | None, labels: Edge | None, year: int | None, unit: str | None
) -> UsageFile:
    """Does the same for the rows of one supply point, from the file's first."""
    given = None if unit is None else read_unit(unit)
    top = list(islice(rows, HEADER_ROWS))
    layout, split, start, end = _found(top)
    shape = layout.choose_column(column)
    around = Surroundings(layout, top[:start])
    repeated = [row.cells for row in top[start:end]]
    below = (split.joined(row) for row in chain(top[end:], rows) if row.cells not in repeated)
    readings = _readings(below, layout, around)
    supply_point = around.supply_point()
    around.check_quantity()
    scale = find_scale(around, unit_in_cells(readings), given)
    days = _days(readings, around.titles, year)
    marks = [(day, reading.label) for day, reading in zip(days, readings, strict=True)]
    timing = find_timing(marks, labels or layout.edge)
    record = _record(_by_slot(days, readings, timing), timing, scale)
    if record.unit_in_doubt and around.is_from_home_monitor():
        detail = message("the file is a home energy monitor's, and states no unit; add --unit Wh, or another")
        raise Problem.at("usage", detail)
    read_as = [message("hourly") if timing.length == HOUR else message("half-hourly"), shape]
    read_as += [_EDGES[timing.edge]] if timing.edge else []
    return UsageFile(record, joined(", ", [*read_as, *scale.described()]), supply_point)


def _found(top: list[Row]) -> Found:
    if found := find_layout(top):
        return found
    if not top:
        raise unreadable(message("the file is empty"))
    raise unreadable(
        message(
            "no header was found in the first {rows} rows. A usage file needs headings such as "
            "日時,使用量 or date,slot,kwh, or a date column and one for each half hour: 年月日,0:00-0:30,…",
            rows=HEADER_ROWS,
        )
    )


def _readings(rows: Iterator[Row], layout: Layout, around: Surroundings) -> list[Reading]:
    readings: list[Reading] = []
    for row in rows:
        before = len(readings)
        readings.extend(layout.readings(row))
        around.add(row, has_readings=len(readings) > before)
        if len(readings) > _MAX_DAYS * SLOTS_PER_DAY:
            around.supply_point()  # Many sites are the likelier cause.
            raise _too_long()
    if not readings:
        raise _no_readings()
    return layout.in_order(readings)


def _days(readings: list[Reading], notes: list[Row], year: int | None) -> list[date]:
    dated = [reading.day for reading in readings if isinstance(reading.day, date)]
    yearless = [reading.day for reading in readings if isinstance(reading.day, tuple)]
    if dated and yearless:
        odd = next(reading for reading in readings if isinstance(reading.day, tuple))
        raise Row(odd.row, []).problem(message("the date has no year, though others in the file have one"))
    if dated and year not in (None, min(dated).year):
        raise Problem.at(
            "usage", message("the file's own dates begin in {year}; drop --year", year=min(dated).year)
        )
    return dated or add_years(yearless, notes, year)


def _by_slot(days: list[date], readings: list[Reading], timing: Timing) -> dict[int, Reading]:
    """Puts each reading under the number of its first half hour, counted from the calendar's first day."""
    slots: dict[int, Reading] = {}
    for day, reading in zip(days, readings, strict=True):
        slot = day.toordinal() * SLOTS_PER_DAY + timing.start(reading.label) // HALF_HOUR
        first = slots.setdefault(slot, reading)
        if first is not reading:
            detail = message(
                "{slot} is a duplicate: it is given at {first} and again at {second}; keep one",
                slot=_name(slot, timing),
                first=first.place,
                second=reading.place,
            )
            raise Problem.at("usage", detail)
    return slots


def _name(slot: int, timing: Timing) -> Message:
    ordinal, index = divmod(slot, SLOTS_PER_DAY)
    return slot_name(date.fromordinal(ordinal), index, timing.length == HOUR)


def _record(slots: dict[int, Reading], timing: Timing, scale: Scale) -> MeterRecord:
    amounts = {}
    kwh_each = scale.kwh_each(timing.length)
    largest = ceil(MAX_KWH_PER_HALF_HOUR / kwh_each)
    for slot, reading in slots.items():
        try:
            if has_figure(reading):
                digits, places = amounts[slot] = read_figure(reading.text, scale)
                if not 0 <= digits <= largest * 10**places:
                    raise ValueError(message("must be from 0 to {most:,} kWh", most=MAX_KWH_PER_HALF_HOUR))
        except ValueError as error:
            raise Problem.at(
                reading.place,
                message(
                    "{slot}: {text} {cause}",
                    slot=_name(slot, timing),
                    text=quoted(reading.text),
                    cause=cause_of(error),
                ),
            ) from None
    if not amounts:
        raise _no_readings()
    first_day, last_day = (date.fromordinal(slot // SLOTS_PER_DAY) for slot in (min(amounts), max(amounts)))
    span = Span(first_day, last_day + DAY)
    if span.days > _MAX_DAYS:
        raise _too_long()

    origin, width = first_day.toordinal() * SLOTS_PER_DAY, timing.length // HALF_HOUR
    most = max(places for _, places in amounts.values())
    figures = {slot: digits * 10 ** (most - places) for slot, (digits, places) in sorted(amounts.items())}
    check_step(list(figures.values()), 10**most, scale)
    check_not_running(list(figures.values()))
    values: list[int | None] = [None] * (span.days * SLOTS_PER_DAY)
    for slot, figure in figures.items():
        values[slot - origin : slot - origin + width] = [figure * kwh_each.numerator] * width
    causes = {
        slot - origin: message("{place} holds {text}", place=reading.place, text=quoted(reading.text))
        if reading.text
        else message("{place} is empty", place=reading.place)
        for slot, reading in slots.items()
        if slot not in amounts
    }
    in_doubt = scale.is_assumed and not any(figure % 10**most for figure in figures.values())
    divisor = 10**most * width * kwh_each.denominator
    return MeterRecord(span, tuple(values), divisor, timing.length == HOUR, causes, in_doubt)


def _no_readings() -> Problem:
    return Problem("incomplete_usage", message("the file has a header but no readings"))


def _too_long() -> Problem:
    return Problem(
        "too_large",
        message("a usage file may span at most {most} years; check its dates, or split it", most=MAX_YEARS),
    )
