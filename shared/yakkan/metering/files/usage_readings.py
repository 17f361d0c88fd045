"""A half-hour usage file as readings: one entry for each supply point in it."""

import pickle
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing
from itertools import chain, islice
from typing import IO, Any

from yakkan.core.fields import SUPPLY_POINT
from yakkan.core.messages import Message, cause_of, message
from yakkan.core.problems import Problem
from yakkan.metering.files.usage.layout import Layout, is_aside
from yakkan.metering.files.usage.layouts import find_layout
from yakkan.metering.files.usage.reader import read_usage_rows
from yakkan.metering.files.usage_columns import usage_columns
from yakkan.metering.readings.metered_days import days_of
from yakkan.metering.readings.reading import ReadingFacts, ReadingSource
from yakkan.metering.readings.request import Entry, Offer
from yakkan.platform.spreadsheets import Row, heading_key, is_total, open_rows, read_supply_point
from yakkan.platform.spreadsheets.row import HEADER_ROWS

# Whole numbers of no stated unit are taken as kWh only if a low-voltage site could have used them.
_MOST_KWH_UNSTATED = 25
_POINT_HEADINGS = tuple(map(heading_key, ("supply_point", *usage_columns()["supply_point"].headings)))


def read_usage_readings(
    stream: IO[bytes], name: str, supply_point: str | None, sheet: str | None, options: Mapping[str, Any]
) -> Iterator[tuple[Entry, Message | None]]:
    """Yields each supply point's half hours, and how they were understood."""
    source = ReadingSource(kind="usage_file", file=name)
    with open_rows(stream, sheet=sheet, has_header=lambda top: find_layout(top) is not None) as rows:
        top = list(islice(rows, HEADER_ROWS))
        found = find_layout(top)
        headings = map(heading_key, found.layout.header.cells if found else ())
        column = next((at for at, key in enumerate(headings) if key.startswith(_POINT_HEADINGS)), None)
        if found is None or column is None:
            yield _read(chain(top, rows), supply_point, source, options)
            return
        header = top[: found.end]
        repeated = [row.cells for row in top[found.start : found.end]]
        below = (row for row in chain(top[found.end :], rows) if row.cells not in repeated)
        for point, own in _by_supply_point(below, column, found.layout, supply_point):
            try:
                yield _read(chain(header, own), supply_point or point, source, options)
            except Problem as problem:
                yield Entry(None, point, problem), None


def _by_supply_point(
    rows: Iterator[Row], column: int, layout: Layout, given: str | None
) -> Iterator[tuple[str | None, Iterator[Row]]]:
    """Sorts the rows on disk. A note, which may state a unit, goes with every supply point."""
    with closing(sqlite3.connect("")) as scratch:
        scratch.execute("CREATE TABLE rows (point TEXT, number INTEGER, row BLOB)")
        scratch.execute("CREATE INDEX by_point ON rows (point)")
        point, times = given, sorted(layout.time_columns)
        for row in (row for row in rows if not is_total(row.cell(column))):
            figures = [text for at, text in enumerate(row.cells) if at != column and at not in times]
            is_note = is_aside([row.cell(at) for at in times], figures)
            if not is_note and (row.cell(column) or point is None):  # It may stand on its first row alone.
                try:
                    point = read_supply_point(row.cell(column))
                except ValueError as error:
                    raise row.problem(cause_of(error), layout.header.cell(column)) from None
            if is_note and _has_supply_point(row.cell(column)):
                continue  # One supply point's totals.
            scratch.execute(
                "INSERT INTO rows VALUES (?, ?, ?)", ("" if is_note else point, row.number, pickle.dumps(row))
            )
        for (point,) in scratch.execute("SELECT DISTINCT point FROM rows WHERE point > '' ORDER BY point"):
            own = scratch.execute("SELECT row FROM rows WHERE point IN (?, '') ORDER BY number", (point,))
            yield point, (pickle.loads(row) for (row,) in own)


def _has_supply_point(text: str) -> bool:
    return SUPPLY_POINT.search(heading_key(text)) is not None


def _read(
    rows: Iterator[Row], given: str | None, source: ReadingSource, options: Mapping[str, Any]
) -> tuple[Entry, Message]:
    record, read_as, stated = read_usage_rows(rows, **options)
    point = given or stated
    if point is None:
        detail = message("the file does not say whose usage it is; give --supply-point")
        raise Problem("invalid_request", detail)
    if stated not in (None, point):
        detail = message("the file is of supply point {stated}, not that of --supply-point", stated=stated)
        raise Problem("invalid_request", detail)
    if (
        record.unit_in_doubt
        and max(filter(None, record.values), default=0) > _MOST_KWH_UNSTATED * record.scale
    ):
        detail = message(
            "the file states no unit, and its whole numbers may be Wh; add --unit kWh or --unit Wh"
        )
        raise Problem("invalid_request", detail)
    span = record.span
    facts = ReadingFacts.model_construct(supply_point=point, start=span.start, until=span.end, source=source)
    return Entry(None, point, Offer(facts, days_of(record))), read_as
