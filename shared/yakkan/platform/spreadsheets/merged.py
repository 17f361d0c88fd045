"""Cells that are merged over several rows. A workbook stores the value in the first row alone."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from yakkan.core.messages import message
from yakkan.platform.spreadsheets.row import Row


class Merge(NamedTuple):
    """The rows that a merged cell covers, and the index of its first column."""

    first: int
    last: int
    column: int


def with_merged_cells(rows: Iterable[Row], merges: Iterable[Merge]) -> Iterator[Row]:
    """Gives a merged cell's value to each row that it covers, and marks the rows that so share it.

    `rows` must not be empty ones, so a cell that is merged only to be taller is shared with nothing.
    """
    waiting = sorted(merges, reverse=True)
    covering: dict[int, tuple[int, str]] = {}
    held: Row | None = None
    for row in rows:
        shared = {column: text for column, (last, text) in covering.items() if row.number <= last}
        if held:
            yield held._replace(merged={*held.merged, *shared}) if shared else held
        covering = {column: covering[column] for column in shared}
        while waiting and waiting[-1].first <= row.number:
            merge = waiting.pop()
            if merge.first == row.number and row.cell(merge.column):
                covering[merge.column] = merge.last, row.cell(merge.column)
        if shared:
            width = max(len(row.cells), max(shared) + 1)
            cells = [shared.get(column) or row.cell(column) for column in range(width)]
            row = row._replace(cells=cells, merged=set(shared))
        held = row
    if held:
        yield held


def check_unshared(row: Row, column: int) -> None:
    """Raises `ValueError` for an amount that is merged over rows, since each row would count it again."""
    if column in row.merged:
        raise ValueError(
            message(
                "is merged over several rows, so it would count more than once; give each row its own amount"
            )
        )
