"""A row of a file, and the limits that every kind of file shares."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from yakkan.core.problems import Problem

MAX_FILE_BYTES = 1024**3
MAX_ROWS = 2_000_000
# A header is looked for in this many rows that are not empty.
HEADER_ROWS = 100

_BLANKS = " \t\r\n\u00a0\u3000\u200b\ufeff\x1a"


class Row(NamedTuple):
    """`number` counts from 1, as a spreadsheet shows it. Cells are trimmed, and the last is not empty."""

    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def problem(self, detail: str, heading: str = "") -> Problem:
        return Problem.at(f"row {self.number}, {heading}" if heading else f"row {self.number}", detail)


def numbered(records: Iterable[list[str]]) -> Iterator[Row]:
    """The records that hold anything, each with its place among them all."""
    for number, record in enumerate(records, 1):
        if number > MAX_ROWS:
            raise Problem("too_large", f"a file may have at most {MAX_ROWS:,} rows; split it")
        cells = [cell.strip(_BLANKS) for cell in record]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(number, cells)


def column_letter(column: int) -> str:
    """A spreadsheet's name for the column with that index: 0 is A, and 26 is AA."""
    higher, last = divmod(column, 26)
    return (column_letter(higher - 1) if higher else "") + chr(ord("A") + last)


def unreadable(detail: str) -> Problem:
    return Problem("invalid_request", detail)
