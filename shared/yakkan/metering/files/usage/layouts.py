"""Finding a usage file's header, and so its layout."""

import re
from typing import NamedTuple

from yakkan.metering.files.usage.date_parts import SplitColumns, date_part
from yakkan.metering.files.usage.day_columns import DayColumns
from yakkan.metering.files.usage.day_rows import DayRows
from yakkan.metering.files.usage.headings import STACKED, time_role
from yakkan.metering.files.usage.layout import (
    FEWEST_SLOTS,
    Layout,
    is_dated,
)
from yakkan.metering.files.usage.slot_rows import SlotRows
from yakkan.platform.spreadsheets import (
    Row,
    plain,
)
from yakkan.platform.spreadsheets.units import as_unit

_FIGURE = re.compile(r"\W{0,2}\d")


class Found(NamedTuple):
    """A layout, whose header is the file's first rows from index `start` up to `end`."""

    layout: Layout
    split: SplitColumns
    start: int
    end: int


def find_layout(top: list[Row]) -> Found | None:
    """Finds the first header among a file's first rows."""
    for index, row in enumerate(top):
        if across := DayColumns.under(row, top[:index], top[index + 1 :]):
            return Found(across, SplitColumns(Row(0, [])), index, index + 1)
        if found := _headed(top, index, index + 1):
            # A second row of headings or of units may stand below the first, or above it.
            if index + 1 < len(top) and _goes_under(top[index + 1], found.layout):
                both = _headed(top, index, index + 2) or found
                # What stands over a day's slots is about them all, as a title is.
                return both._replace(start=index + 1) if type(both.layout) is not type(found.layout) else both
            if index and _goes_over(top[index - 1], found.layout):
                return _headed(top, index - 1, index + 1) or found
            return found
    return None


def _headed(top: list[Row], start: int, end: int) -> Found | None:
    split = SplitColumns(_stacked(*top[start:end]))
    first = next((row for row in top[end : end + 3] if any(map(_is_figure, row.cells))), Row(0, []))
    layout = DayRows.under(split.header) or SlotRows.under(split.header, first)
    return Found(layout, split, start, end) if layout else None


def _is_figure(text: str) -> bool:
    return bool(_FIGURE.match(text)) and not as_unit(text)


def _is_a_note(row: Row) -> bool:
    return any(
        _is_figure(text) or re.search("※|単位.|乗率|倍率", plain(text).strip("()[]")) for text in row.cells
    )


def _goes_under(row: Row, layout: Layout) -> bool:
    if any(map(is_dated, row.cells)) or sum(map(_is_figure, row.cells)) >= FEWEST_SLOTS:
        # The slots themselves may be the second row, under a heading for them all.
        return isinstance(layout, SlotRows) and DayRows.under(row) is not None
    is_beside_times = any(text and at not in layout.time_columns for at, text in enumerate(row.cells))
    fits = isinstance(layout, SlotRows) or all(as_unit(row.cell(at)) for at in layout.value_columns)
    return is_beside_times and fits and not _is_a_note(row)


def _goes_over(row: Row, layout: Layout) -> bool:
    """Tells headings from a title: they stand over the first column of figures, and not over the times."""
    if not isinstance(layout, SlotRows) or _is_a_note(row):
        return False
    header = layout.header
    others = [at for at, text in enumerate(header.cells) if text and at not in layout.time_columns]
    over_times = any(row.cell(at) not in ("", header.cell(at), "単位") for at in layout.time_columns)
    return (
        not over_times
        and all(row.cell(at) or as_unit(header.cell(at)) for at in others)
        and bool(row.cell(others[0]))
    )


def _stacked(upper: Row, lower: Row | None = None) -> Row:
    if lower is None:
        return upper
    is_by_day = DayRows.under(lower) is not None
    headings, group = [], ""
    for column in range(max(len(upper.cells), len(lower.cells))):
        above, below = upper.cell(column), lower.cell(column)
        # A heading over several columns stands in the first of them.
        group = above or group
        of_time = [text for text in (below, above) if time_role(text) or date_part(text)]
        if of_time or is_by_day:
            headings.append((of_time or [below or above])[0])
        else:
            headings.append(STACKED.join(filter(None, dict.fromkeys((group if below else above, below)))))
    return lower._replace(cells=headings)
