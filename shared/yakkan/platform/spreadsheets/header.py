"""Finding the header under titles and empty rows, and reading cells by their column's name."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from typing import TypeVar

from yakkan.core.messages import cause_of, joined, message
from yakkan.platform.spreadsheets.cells import either, quoted
from yakkan.platform.spreadsheets.headings import Headings
from yakkan.platform.spreadsheets.row import HEADER_ROWS, Row, column_letter, unreadable
from yakkan.platform.spreadsheets.source import Source, open_rows

T = TypeVar("T")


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

    def notes(self, figure_columns: Collection[int]) -> list[Row]:
        """Gives the titles, and any statement of units in the headings of columns that hold no figures."""
        others = [text for at, text in enumerate(self.header.cells) if at not in figure_columns]
        return [*self.preamble, self.header._replace(cells=[text for text in others if "単位" in text])]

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
    """Opens the table whose header is the first row, or run of rows, that has every `required` column.

    A column is headed by its name or one of its aliases, perhaps followed by a unit in brackets. A header
    that is repeated further down, as in joined files, is skipped.
    """
    spellings = {name: [*others, name] for name, others in aliases.items()}
    headings = Headings(spellings, required)
    with open_rows(source, sheet=sheet, has_header=lambda top: headings.find(top) is not None) as rows:
        top = list(islice(rows, HEADER_ROWS))
        if found := headings.find(top):
            above, header, taken = found
            repeated = [row.cells for row in top[taken]]
            below = (row for row in chain(top[taken.stop :], rows) if row.cells not in repeated)
            yield Table([*header.titles(), *above], header, headings.columns(header), below)
            return
        if not top:
            raise unreadable(message("the file is empty"))
        nearest = min(top, key=lambda row: len(headings.lacking(row)))
        wanted = joined("; ", (either(dict.fromkeys(spellings[name])) for name in headings.lacking(nearest)))
        if len(headings.lacking(nearest)) < len(required):
            raise nearest.problem(message("the header lacks a column: {wanted}", wanted=wanted))
        raise unreadable(
            message(
                "no header was found in the first {rows} rows; it needs the columns {wanted}",
                rows=HEADER_ROWS,
                wanted=wanted,
            )
        )
