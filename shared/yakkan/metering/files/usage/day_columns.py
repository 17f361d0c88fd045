"""Usage files with one column a day."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from yakkan.core.messages import Message, cause_of, message
from yakkan.metering.files.usage.date_parts import date_part, part_value, written_date
from yakkan.metering.files.usage.headings import is_usage, time_role
from yakkan.metering.files.usage.labels import Label, read_label
from yakkan.metering.files.usage.layout import (
    FEWEST_SLOTS,
    Layout,
    Reading,
    WrittenDay,
    is_aside,
    is_dated,
    read_day,
)
from yakkan.platform.spreadsheets import Row, column_letter, plain
from yakkan.platform.spreadsheets.units import without_units


class DayColumns(Layout):
    """One column a day, with a row for each half hour or hour.

    The days are headed by their dates, or by rows for 年, 月 and 日.
    """

    def __init__(self, header: Row, label_column: int, written: dict[int, str]) -> None:
        super().__init__(header, [label_column], written)
        self._label_column, self._written = label_column, written
        self._days: dict[int, WrittenDay] = {}
        role = time_role(header.cell(label_column))
        self._numbers_are_slots = role == "slot"
        self.edge = "start" if role == "start" else "end" if role == "end" else None

    @classmethod
    def under(cls, header: Row, above: Sequence[Row], below: Sequence[Row]) -> "DayColumns | None":
        """Gives the layout, if the row heads days and the rows below are slots."""
        written = {column: text for column, text in enumerate(header.cells) if _is_meant_as_a_day(text)}
        if not written and any(date_part(text) == "day" for text in header.cells):
            written = _from_parts(header, above)
        if not written or not min(written):
            return None
        counts = {column: len(_labels(below, column)) for column in range(min(written))}
        label_column = max(counts, key=lambda column: (counts[column] >= FEWEST_SLOTS, column))
        # Under a note such as 対象日,2025/5/1 comes another header before any slot does.
        is_next = any(_labels([row], label_column) for row in below[:3]) and not any(
            any(map(is_usage, row.cells)) and any(map(time_role, row.cells)) for row in below[:3]
        )
        is_layout = counts[label_column] >= FEWEST_SLOTS and is_next
        return cls(header, label_column, written) if is_layout else None

    def choose_column(self, wanted: str | None) -> Message:
        self._refuse_choice(wanted)
        return message("one column a day")

    def readings(self, row: Row) -> Iterator[Reading]:
        text = row.cell(self._label_column)
        if date_part(text) in ("year", "month", "day"):
            raise row.problem(message("begins a second table of days; keep one table in a file"))
        if not _labels([row], self._label_column) and is_aside(
            [text], [row.cell(at) for at in self._written]
        ):
            return
        self._check_width(row)
        try:
            label = read_label(text, self._numbers_are_slots)
        except ValueError as error:
            raise row.problem(cause_of(error)) from None
        for column in self._written:
            # A form with 31 columns leaves those past the month's end empty.
            if plain(row.cell(column)).strip("-") or is_dated(without_units(self._written[column])):
                yield self._reading(self._day(column), label, row, column)

    def in_order(self, readings: list[Reading]) -> list[Reading]:
        return sorted(readings, key=lambda reading: reading.column)

    def _day(self, column: int) -> WrittenDay:
        if column not in self._days:
            try:
                self._days[column] = read_day(without_units(self._written[column]))
            except ValueError as error:
                raise self.header.problem(cause_of(error), column_letter(column)) from None
        return self._days[column]


def _is_meant_as_a_day(text: str) -> bool:
    """Takes in an ambiguous date too, so that it is refused as one."""
    return is_dated(without_units(text)) or bool(re.fullmatch(r"\d\d?[/.]\d\d?[/.]\d{2,4}", text))


def _labels(rows: Sequence[Row], column: int) -> set[Label]:
    labels = set()
    for row in rows:
        with suppress(ValueError):
            labels.add(read_label(row.cell(column), True))
    return labels


def _from_parts(header: Row, above: Sequence[Row]) -> dict[int, str]:
    """Writes each column's date. A year or a month holds for the columns after it, until the next."""
    rows = {part: row for row in (*above[-3:], header) for text in row.cells[:3] if (part := date_part(text))}
    if "month" not in rows:
        return {}
    written: dict[int, str] = {}
    held: dict[str, int] = {}
    for column in range(len(header.cells)):
        given = {part: value for part, row in rows.items() if (value := part_value(row.cell(column), part))}
        if "day" in given:
            for part, larger in (("day", "month"), ("month", "year")):
                if larger in held and larger not in given and given.get(part, 99) < held.get(part, 0):
                    detail = message("the dates go back here; give this column its year and month")
                    raise header.problem(detail, column_letter(column))
            written[column] = written_date(held | given)
        held |= given
    return written
