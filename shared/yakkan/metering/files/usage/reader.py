"""Reading a usage file into a `MeterRecord`. Nothing is filled in, and nothing unclear is guessed."""

from collections.abc import Iterator
from datetime import date
from decimal import Context, Decimal
from itertools import islice
from typing import NamedTuple

from yakkan.core.calendar import DAY, Span
from yakkan.core.exact import read_digits
from yakkan.core.half_hours import MAX_KWH_PER_HALF_HOUR, SLOTS_PER_DAY
from yakkan.core.messages import Message, cause_of, joined, message
from yakkan.core.problems import Problem
from yakkan.metering.files.usage.headings import check_stated_unit
from yakkan.metering.files.usage.labels import HALF_HOUR, HOUR, Edge, Timing, find_timing
from yakkan.metering.files.usage.layouts import Layout, Reading, layout_under
from yakkan.metering.files.usage.years import add_years
from yakkan.metering.record import MeterRecord, slot_name
from yakkan.platform.spreadsheets import Row, Source, open_rows, plain, read_decimal
from yakkan.platform.spreadsheets.cells import quoted
from yakkan.platform.spreadsheets.row import HEADER_ROWS, unreadable

MAX_YEARS = 20

_MAX_DAYS = MAX_YEARS * 366
_FLOAT_DIGITS = (16, 17)
_WITHOUT_NOISE = Context(prec=15)
_EDGES = {"start": message("times taken as starts"), "end": message("times taken as ends")}
_NO_VALUE = {"", "欠測", "欠損", "未計測", "未計量", "n/a", "#n/a", "na", "nan", "null", "none"}


class UsageFile(NamedTuple):
    """A file's record. `read_as` tells a person how the file was understood."""

    record: MeterRecord
    read_as: Message


def read_usage_file(
    source: Source,
    *,
    column: str | None = None,
    labels: Edge | None = None,
    year: int | None = None,
    sheet: str | None = None,
) -> UsageFile:
    """Reads a file, refusing a duplicate or an unreadable cell. The record refuses a gap when asked."""
    with open_rows(source, sheet=sheet, is_header=lambda row: layout_under(row) is not None) as rows:
        notes, layout = _find_header(rows)
        shape = layout.choose_column(column)
        readings = _readings(rows, layout, notes)
    check_stated_unit(notes)
    days = _days(readings, notes, year)
    marks = [(day, reading.label) for day, reading in zip(days, readings, strict=True)]
    timing = find_timing(marks, labels or layout.edge)
    read_as = [message("hourly") if timing.length == HOUR else message("half-hourly"), shape]
    read_as += [_EDGES[timing.edge]] if timing.edge else []
    return UsageFile(_record(_by_slot(days, readings, timing), timing), joined(", ", read_as))


def _find_header(rows: Iterator[Row]) -> tuple[list[Row], Layout]:
    above: list[Row] = []
    for row in islice(rows, HEADER_ROWS):
        if layout := layout_under(row):
            return above, layout
        above.append(row)
    if not above:
        raise unreadable(message("the file is empty"))
    raise unreadable(
        message(
            "no header was found in the first {rows} rows. A usage file needs headings such as "
            "日時,使用量 or date,slot,kwh, or a date column and one for each half hour: 年月日,0:00-0:30,…",
            rows=HEADER_ROWS,
        )
    )


def _readings(rows: Iterator[Row], layout: Layout, notes: list[Row]) -> list[Reading]:
    """Gives the readings, and adds to `notes` the rows before the first, where units may stand."""
    readings: list[Reading] = []
    for row in rows:
        if row.cells == layout.header.cells:
            continue
        readings.extend(layout.readings(row))
        if not readings and len(notes) < 2 * HEADER_ROWS:
            notes.append(row)
        if len(readings) > _MAX_DAYS * SLOTS_PER_DAY:
            raise _too_long()
    if not readings:
        raise _no_readings()
    return readings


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


def _record(slots: dict[int, Reading], timing: Timing) -> MeterRecord:
    amounts = {}
    for slot, reading in slots.items():
        try:
            if plain(reading.text).casefold().strip("-ー*") not in _NO_VALUE:
                amounts[slot] = _kwh(reading.text)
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
    values: list[int | None] = [None] * (span.days * SLOTS_PER_DAY)
    for slot, (digits, places) in amounts.items():
        values[slot - origin : slot - origin + width] = [digits * 10 ** (most - places)] * width
    causes = {
        slot - origin: message("{place} holds {text}", place=reading.place, text=quoted(reading.text))
        if reading.text
        else message("{place} is empty", place=reading.place)
        for slot, reading in slots.items()
        if slot not in amounts
    }
    return MeterRecord(span, tuple(values), 10**most * width, timing.length == HOUR, causes)


def _kwh(text: str) -> tuple[int, int]:
    number = read_decimal(text, ["kWh"])
    digits, places = read_digits(number)
    # A program that wrote 0.3 as 0.30000000000000004 gives the same bill as one that did not.
    if len(str(digits)) in _FLOAT_DIGITS:
        digits, places = read_digits(_WITHOUT_NOISE.normalize(Decimal(number)))
    if not 0 <= digits <= MAX_KWH_PER_HALF_HOUR * 10**places:
        raise ValueError(message("must be from 0 to {most:,} kWh", most=MAX_KWH_PER_HALF_HOUR))
    return digits, places


def _no_readings() -> Problem:
    return Problem("incomplete_usage", message("the file has a header but no readings"))


def _too_long() -> Problem:
    return Problem(
        "too_large",
        message("a usage file may span at most {most} years; check its dates, or split it", most=MAX_YEARS),
    )
