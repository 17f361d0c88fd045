"""Usage files with one row a day."""

from collections.abc import Iterator
from contextlib import suppress

from yakkan.core.messages import Message, cause_of, message
from yakkan.metering.files.usage.headings import time_role
from yakkan.metering.files.usage.labels import Label, read_label
from yakkan.metering.files.usage.layout import FEWEST_SLOTS, Layout, Reading, is_aside, is_dated, read_day
from yakkan.platform.spreadsheets import Row, is_total, read_quantity
from yakkan.platform.spreadsheets.units import without_units


class DayRows(Layout):
    """One row a day, with a column for each half hour or hour."""

    def __init__(self, header: Row, labels: dict[int, Label]) -> None:
        dated = [column for column, heading in enumerate(header.cells) if time_role(heading)]
        blank = [column for column, heading in enumerate(header.cells[: min(labels)]) if not heading]
        self.labels, self._day_column = labels, (dated or blank[-1:] or [0])[0]
        super().__init__(header, [self._day_column], labels)

    @classmethod
    def under(cls, header: Row) -> "DayRows | None":
        """Gives the layout, if the row is the header of one."""
        if len(header.cells) <= FEWEST_SLOTS:
            return None
        labels = {}
        for column, heading in enumerate(header.cells):
            with suppress(ValueError):
                labels[column] = read_label(without_units(heading), True)
        # A row of small readings also looks like slot numbers, but not like so many different ones.
        is_header = len(set(labels.values())) >= FEWEST_SLOTS and not is_dated(header.cells[0])
        return cls(header, labels) if is_header else None

    def choose_column(self, wanted: str | None) -> Message:
        self._refuse_choice(wanted)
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
        if is_aside([written], [row.cell(column) for column in self.labels]):
            return
        self._check_width(row)
        try:
            day = read_day(written)
        except ValueError as error:
            raise row.problem(cause_of(error)) from None
        if self._is_shifted(row):
            raise row.problem(
                message("{day} lacks a slot: its total stands in the last slot's column", day=written)
            )
        for column, label in self.labels.items():
            yield self._reading(day, label, row, column)

    def _is_shifted(self, row: Row) -> bool:
        """Tells whether a deleted cell has moved the day's total left, where it would pass for a reading."""
        after = max(self.labels) + 1
        if not is_total(self.header.cell(after)):
            return False
        try:
            *others, last = (read_quantity(without_units(row.cell(column))) for column in self.labels)
            total = read_quantity(without_units(row.cell(after)) or "0")
        except ValueError:
            return False
        return 0 < sum(others) <= last and total <= last
