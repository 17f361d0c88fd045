"""The two shapes of usage file, each turned into the same readings."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, TypeAlias

from yakkan.core.messages import Message, cause_of, message
from yakkan.metering.files.usage.headings import time_role, usage_column
from yakkan.metering.files.usage.labels import HALF_HOUR, Edge, Label, interval, point, read_label
from yakkan.platform.spreadsheets import (
    Row,
    column_letter,
    is_total,
    plain,
    read_date,
    read_quantity,
    read_timestamp,
)
from yakkan.platform.spreadsheets.cells import quoted
from yakkan.platform.spreadsheets.dates import month_and_day
from yakkan.platform.spreadsheets.header import check_width

# A date, or the month and day of one that is written without its year.
WrittenDay: TypeAlias = date | tuple[int, int]

# Fewer than 24, so that a lost column is reported as a gap and not as a missing header.
_FEWEST_SLOT_COLUMNS = 20
_SUMMARY = re.compile(r"平均|最大|最小|average|mean|max|min")
_DIGIT = re.compile(r"\d")
_HAS_DATE = re.compile(r"\d{5}|.*[/年]|.*\d[-.].+[-.]\d|.*月|.*[A-Za-z]{3}.* \d{4}")


class Reading(NamedTuple):
    """One value of the file, with its time and its place."""

    day: WrittenDay
    label: Label
    text: str
    row: int
    column: int

    @property
    def place(self) -> Message:
        return message("row {row}, column {column}", row=self.row, column=column_letter(self.column))


def _day(text: str) -> WrittenDay:
    return month_and_day(text) or read_date(text)


def _is_aside(labels: list[str], values: list[str]) -> bool:
    """Tells whether a row is a total or a note. A reading lost this way would still be reported as a gap."""
    if any(is_total(text) or _SUMMARY.search(plain(text).casefold()) for text in labels):
        return True
    if not any(_DIGIT.search(text) for text in labels):
        return True
    if any(_DIGIT.search(text) for text in values):
        return False
    return bool(labels[0]) and not _is_dated(labels[0])


def _is_dated(text: str) -> bool:
    with suppress(ValueError):
        return bool(month_and_day(text) or read_timestamp(text))
    return False


@dataclass
class DayRows:
    """One row a day, with a column for each half hour or hour."""

    header: Row
    labels: dict[int, Label]
    edge: Edge | None = None

    def __post_init__(self) -> None:
        dated = [column for column, heading in enumerate(self.header.cells) if time_role(heading)]
        before = self.header.cells[: min(self.labels)]
        blank = [column for column, heading in enumerate(before) if not heading]
        self._day_column = (dated or blank[-1:] or [0])[0]

    @classmethod
    def under(cls, header: Row) -> "DayRows | None":
        if len(header.cells) <= _FEWEST_SLOT_COLUMNS:
            return None
        labels = {}
        for column, heading in enumerate(header.cells):
            with suppress(ValueError):
                labels[column] = read_label(re.sub(r"(?i)\(?kwh\)?", "", plain(heading)), True)
        # A row of small readings also looks like slot numbers, but not like so many different ones.
        is_header = len(set(labels.values())) >= _FEWEST_SLOT_COLUMNS and not _is_dated(header.cells[0])
        return cls(header, labels) if is_header else None

    def choose_column(self, wanted: str | None) -> Message:
        if wanted is not None:
            raise self.header.problem(
                message("the file has one row a day, so there is no column to choose; drop --column")
            )
        if max(label.minutes for label in self.labels.values()) < 13 * 60:
            raise self.header.problem(
                message("the columns are numbered but stop short of 48; head hours like 0-1時")
            )
        if self._day_column in self.labels:
            raise self.header.problem(
                message("the header lacks a column for the date; head it 年月日 or date")
            )
        return message("one row a day")

    def readings(self, row: Row) -> Iterator[Reading]:
        written = row.cell(self._day_column)
        if _is_aside([written], [row.cell(column) for column in self.labels]):
            return
        check_width(row, self.header)
        try:
            day = _day(written)
        except ValueError as error:
            raise row.problem(cause_of(error)) from None
        if self._is_shifted(row):
            raise row.problem(
                message("{day} lacks a slot: its total stands in the last slot's column", day=written)
            )
        for column, label in self.labels.items():
            yield Reading(day, label, row.cell(column), row.number, column)

    def _is_shifted(self, row: Row) -> bool:
        """Tells whether a deleted cell has moved the day's total left, where it would pass for a reading."""
        after = max(self.labels) + 1
        if not is_total(self.header.cell(after)):
            return False
        try:
            *others, last = (read_quantity(row.cell(column)) for column in self.labels)
            total = read_quantity(row.cell(after) or "0")
        except ValueError:
            return False
        return 0 < sum(others) <= last and total <= last


class SlotRows:
    """One row a half hour or hour: a timestamp, or a date with a time or a slot number."""

    def __init__(self, header: Row, roles: dict[int, str]) -> None:
        self.header = header
        self._roles = roles
        self._column = 0
        self._last_day: WrittenDay | None = None
        self.edge: Edge | None = (
            "start" if "start" in roles.values() else "end" if "end" in roles.values() else None
        )
        self._in_utc = {column for column in roles if "utc" in plain(header.cells[column]).casefold()}

    @classmethod
    def under(cls, header: Row) -> "SlotRows | None":
        roles = {column: role for column, heading in enumerate(header.cells) if (role := time_role(heading))}
        others = [text for column, text in enumerate(header.cells) if text and column not in roles]
        # A note such as "対象日,2025/5/1" has a value beside its label, where a header has more words.
        is_note = any(_is_dated(text) or re.match(r"\d[\d/.年:-]{3}", text) for text in others)
        return cls(header, roles) if roles and others and not is_note else None

    def choose_column(self, wanted: str | None) -> Message:
        self._column = usage_column(self.header, self._roles, wanted)
        return message("column {heading}", heading=self.header.cells[self._column])

    def readings(self, row: Row) -> Iterator[Reading]:
        text = row.cell(self._column)
        if _is_aside([row.cell(column) for column in self._roles], [text]):
            return
        check_width(row, self.header)
        try:
            day, label = self._when(row)
        except ValueError as error:
            raise row.problem(cause_of(error)) from None
        self._last_day = day
        yield Reading(day, label, text, row.number, self._column)

    def _when(self, row: Row) -> tuple[WrittenDay, Label]:
        days: dict[str, WrittenDay] = {}
        labels: dict[str, Label] = {}
        for column, role in self._roles.items():
            day, label = self._parts(row.cell(column), column)
            if day and days.setdefault(role, day) != day:
                raise ValueError(message("has two different dates; keep one column of them"))
            # A cell that holds a date alone may still be written with 0:00.
            if label and (role not in labels or labels[role] == Label(0)):
                labels[role] = label
            elif label and label.minutes != labels[role].minutes:
                raise ValueError(message("has two different times; keep one column of them"))
        day = next((days[role] for role in ("start", "when", "end") if role in days), None)
        # A date in merged cells stands only on the first row of its day.
        day = day or (self._last_day if len(self._roles) > 1 else None)
        if day is None:
            raise ValueError(
                message("has the time {text} but no date", text=quoted(row.cell(min(self._roles))))
            )
        return day, self._label(labels)

    def _label(self, labels: dict[str, Label]) -> Label:
        if slot := labels.get("slot"):
            edges = (slot.minutes, slot.minutes + HALF_HOUR, 0)
            if any(label.minutes not in edges for label in labels.values()):
                raise ValueError(message("its slot and its time disagree"))
            return slot
        if {"start", "end"} <= set(self._roles.values()) and labels.keys() & {"start", "end"}:
            return interval(labels.get("start", Label(0)).minutes, labels.get("end", Label(0)).minutes)
        if not labels and len(self._roles) > 1 and set(self._roles.values()) != {"start", "end"}:
            raise ValueError(message("has a date but no time or slot"))
        # Excel and others write midnight as the date alone.
        return next((labels[role] for role in ("start", "end", "when") if role in labels), Label(0))

    def _parts(self, text: str, column: int) -> tuple[WrittenDay | None, Label | None]:
        bare = plain(text)
        if not bare:
            return None, None
        if yearless := month_and_day(bare):
            # "9-10" under a time heading is a range of hours, not 10 September.
            if "-" not in bare or column == min(self._roles):
                return yearless, None
        elif _HAS_DATE.match(bare):
            return self._timestamp(bare, column)
        return None, read_label(bare, self._roles[column] == "slot")

    def _timestamp(self, text: str, column: int) -> tuple[WrittenDay, Label | None]:
        written, _, rest = text.partition(" ")
        if month_and_day(written) or re.fullmatch(r"\d+:\d\d ?[-~] ?\d+:\d\d", rest):
            return _day(written), read_label(rest, False)
        if column in self._in_utc and not re.search(r"(?i)(?:z|utc|\+[\d:]+)$", text):
            text += "Z" if ":" in text else " 0:00Z"
        day, minutes = read_timestamp(text)
        return day, None if minutes is None else point(minutes)


Layout: TypeAlias = DayRows | SlotRows


def layout_under(row: Row) -> Layout | None:
    """Gives the layout that the row is the header of, if it is one."""
    return DayRows.under(row) or SlotRows.under(row)
