"""What every shape of usage file is turned into: readings, each with its time and its place."""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from contextlib import suppress
from datetime import date
from typing import NamedTuple, TypeAlias

from yakkan.core.messages import Message, cause_of, message
from yakkan.core.problems import Problem
from yakkan.metering.files.usage.labels import Edge, Label
from yakkan.platform.spreadsheets import (
    Row,
    column_letter,
    is_total,
    plain,
    read_date,
    read_timestamp,
)
from yakkan.platform.spreadsheets.dates import month_and_day
from yakkan.platform.spreadsheets.header import check_width
from yakkan.platform.spreadsheets.merged import check_unshared

# A date, or the month and day of one that is written without its year.
WrittenDay: TypeAlias = date | tuple[int, int]

# Fewer than 24, so that a lost column is reported as a gap and not as a missing header.
FEWEST_SLOTS = 20
_SUMMARY = re.compile(r"平均|最大|最小|average|mean|max|min")
_DIGIT = re.compile(r"\d")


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


def read_day(text: str) -> WrittenDay:
    """Reads a date, with or without its year."""
    return month_and_day(text) or read_date(text)


def is_aside(labels: list[str], values: list[str]) -> bool:
    """Tells whether a row is a total or a note. A reading lost this way would still be reported as a gap."""
    if any(is_total(text) or _SUMMARY.search(plain(text).casefold()) for text in labels):
        return True
    if not any(_DIGIT.search(text) for text in labels):
        return True
    if any(_DIGIT.search(text) for text in values):
        return False
    return bool(labels[0]) and not is_dated(labels[0])


def is_dated(text: str) -> bool:
    """Tells whether a text is a date or a timestamp."""
    with suppress(ValueError):
        return bool(month_and_day(text) or read_timestamp(text))
    return False


class Layout(ABC):
    """A shape of usage file. `edge` is what its headings say that a bare time marks."""

    edge: Edge | None = None

    def __init__(self, header: Row, time_columns: Collection[int], value_columns: Collection[int]) -> None:
        self.header, self.time_columns, self.value_columns = header, time_columns, value_columns

    @abstractmethod
    def choose_column(self, wanted: str | None) -> Message:
        """Settles `value_columns`, and says what shape the file has."""

    @abstractmethod
    def readings(self, row: Row) -> Iterator[Reading]:
        """Yields a row's readings. A total or a note has none."""

    def in_order(self, readings: list[Reading]) -> list[Reading]:
        """Gives the readings day by day, as the file orders its days."""
        return readings

    def _reading(self, day: WrittenDay, label: Label, row: Row, column: int) -> Reading:
        reading = Reading(day, label, row.cell(column), row.number, column)
        # A note such as 欠測 may well be merged over the slots that it is about.
        if row.merged and _DIGIT.search(reading.text):
            try:
                check_unshared(row, column)
            except ValueError as error:
                raise Problem.at(reading.place, cause_of(error)) from None
        return reading

    def _check_width(self, row: Row) -> None:
        """Refuses a row that a stray comma has pushed to the right. A note stands further off."""
        if row.cell(len(self.header.cells)):
            check_width(row, self.header)

    def _refuse_choice(self, wanted: str | None) -> None:
        if wanted is not None:
            detail = message("the file has one figure a slot, so there is no column to choose; drop --column")
            raise self.header.problem(detail)
