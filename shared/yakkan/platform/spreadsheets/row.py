"""A row of a file, and the limits that every kind of file shares."""

from collections.abc import Collection
from typing import NamedTuple

from yakkan.core.messages import Message, joined, message
from yakkan.core.problems import Problem

MAX_FILE_BYTES = 1024**3
MAX_ROWS = 2_000_000
# A header is looked for in this many rows that are not empty.
HEADER_ROWS = 100

_BLANKS = " \t\r\n\u00a0\u3000\u200b\ufeff\x1a"


class Row(NamedTuple):
    """A row's trimmed cells, of which the last is not empty. `number` is as a spreadsheet shows it."""

    number: int
    cells: list[str]
    # Only a workbook has these: the sheet's name, the columns that hold a formula, and those whose cell is
    # merged with that of another row.
    sheet: str = ""
    formulas: Collection[int] = ()
    merged: Collection[int] = ()

    def cell(self, column: int) -> str:
        """Gives a cell's text, which is empty past the row's end."""
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def place(self) -> Message:
        """Names it for a message."""
        return message("row {number}", number=self.number) if self.number else message("the sheet's name")

    def problem(self, detail: Message, heading: str = "") -> Problem:
        """Gives a problem with this row, or with its cell under that heading."""
        return Problem.at(joined(", ", [self.place, heading]) if heading else self.place, detail)

    def titles(self) -> list["Row"]:
        """Gives the name of its sheet as a row numbered 0, since a name can say what a title can."""
        return [Row(0, [self.sheet])] if self.sheet else []


def trimmed(record: list[str]) -> list[str]:
    """Trims each cell, and drops the empty ones at the end."""
    cells = [cell.strip(_BLANKS) for cell in record]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def check_row_count(count: int) -> None:
    """Refuses a file with more rows than the limit."""
    if count > MAX_ROWS:
        raise Problem("too_large", message("a file may have at most {most:,} rows; split it", most=MAX_ROWS))


def column_letter(column: int) -> str:
    """Gives a spreadsheet's name for the column with that index: 0 is A, and 26 is AA."""
    higher, last = divmod(column, 26)
    return (column_letter(higher - 1) if higher else "") + chr(ord("A") + last)


def unreadable(detail: Message) -> Problem:
    """Gives a problem with the file as a whole."""
    return Problem("invalid_request", detail)
