"""Finding the header under titles and empty rows, and reading cells by their column's name."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from yakkan.core.messages import cause_of, joined, message
from yakkan.platform.spreadsheets.cells import either, plain, quoted
from yakkan.platform.spreadsheets.row import HEADER_ROWS, Row, column_letter, unreadable
from yakkan.platform.spreadsheets.source import Source, open_rows

T = TypeVar("T")

_IGNORED = re.compile(r"[\s_\-.・*※#()\[\]【】]")
_BRACKETED_END = re.compile(r"[(\[【][^(\[【]*[)\]】][\s*※]*$")


def heading_key(text: str) -> str:
    """Gives a key that is the same for a heading in any case, width, spacing or brackets."""
    return _IGNORED.sub("", plain(text).casefold())


@dataclass(frozen=True)
class Table:
    """A header and the rows below it. `columns` has the index of each named column that the file has."""

    preamble: list[Row]
    header: Row
    columns: dict[str, int]
    rows: Iterator[Row]

    def text(self, row: Row, name: str) -> str:
        """Gives a row's cell in that column, which is empty if the file has no such column."""
        return row.cell(self.columns[name]) if name in self.columns else ""

    def heading(self, name: str) -> str:
        """Gives a column's heading as the file spells it, with any unit."""
        return self.text(self.header, name) or name

    def unknown_headings(self) -> list[str]:
        known = set(self.columns.values())
        return [text for column, text in enumerate(self.header.cells) if text and column not in known]

    def check_width(self, row: Row) -> None:
        check_width(row, self.header)

    def read(self, row: Row, name: str, reader: Callable[[str], T]) -> T:
        """Reads a cell with `reader`, or raises a `Problem` that names the row, the column and the cause."""
        check_width(row, self.header)
        try:
            return reader(self.text(row, name))
        except ValueError as error:
            raise row.problem(cause_of(error), self.heading(name)) from None


def check_width(row: Row, header: Row) -> None:
    """Refuses a row with a value past the last heading, as a stray comma leaves it."""
    if len(row.cells) > len(header.cells):
        raise row.problem(
            message(
                "has {text} in column {column}, under no heading; "
                "add one, or put quotation marks round a value that holds a comma",
                text=quoted(row.cells[-1]),
                column=column_letter(len(row.cells) - 1),
            )
        )


@contextmanager
def open_table(
    source: Source,
    aliases: Mapping[str, Iterable[str]],
    *,
    required: Collection[str],
    sheet: str | None = None,
) -> Iterator[Table]:
    """Opens the table whose header is the first row that has every `required` column.

    A column is headed by its name or one of its aliases, perhaps followed by a unit in brackets. A header
    that is repeated further down, as in joined files, is skipped.
    """
    spellings = {name: [*others, name] for name, others in aliases.items()}
    names = {heading_key(text): name for name, texts in spellings.items() for text in texts}

    def lacking(row: Row) -> list[str]:
        found = {_name_of(cell, names) for cell in row.cells}
        return [name for name in required if name not in found]

    with open_rows(source, sheet=sheet, is_header=lambda row: not lacking(row)) as rows:
        above: list[Row] = []
        for header in islice(rows, HEADER_ROWS):
            if not lacking(header):
                below = (row for row in rows if row.cells != header.cells)
                yield Table(above, header, _columns(header, names), below)
                return
            above.append(header)
        if not above:
            raise unreadable(message("the file is empty"))
        nearest = min(above, key=lambda row: len(lacking(row)))
        wanted = joined("; ", (either(dict.fromkeys(spellings[name])) for name in lacking(nearest)))
        if len(lacking(nearest)) < len(required):
            raise nearest.problem(message("the header lacks a column: {wanted}", wanted=wanted))
        raise unreadable(
            message(
                "no header was found in the first {rows} rows; it needs the columns {wanted}",
                rows=HEADER_ROWS,
                wanted=wanted,
            )
        )


def _name_of(heading: str, names: Mapping[str, str]) -> str | None:
    return names.get(heading_key(heading)) or names.get(heading_key(_BRACKETED_END.sub("", plain(heading))))


def _columns(header: Row, names: Mapping[str, str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, heading in enumerate(header.cells):
        name = _name_of(heading, names)
        if name is not None and (first := columns.setdefault(name, column)) != column:
            one, other = (f"{column_letter(c)} ({header.cells[c]})" for c in (first, column))
            raise header.problem(
                message(
                    "columns {one} and {other} both give {name}; remove or rename one",
                    one=one,
                    other=other,
                    name=name,
                )
            )
    return columns
