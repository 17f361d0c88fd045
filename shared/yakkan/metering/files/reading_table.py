"""A table with one reading a row, or JSON Lines with one a line."""

from collections.abc import Collection, Iterable, Iterator
from typing import IO, Any

from yakkan.core.fields import parse
from yakkan.core.problems import Problem
from yakkan.metering.files.usage_columns import apply_indexes, band_columns, usage_columns
from yakkan.metering.readings.reading import ReadingSource
from yakkan.metering.readings.request import Entry, NewReading
from yakkan.platform.spreadsheets import Row, heading_key
from yakkan.platform.spreadsheets.columns import (
    KWH,
    PASSED_OVER,
    Column,
    amount_column,
    choice_reader,
    read_yes,
)
from yakkan.platform.spreadsheets.documents import RowDocument, TableKind, read_table

_ESTIMATED = choice_reader({True: "estimate 協定 推定 estimated", False: "metered 実測 通常 actual"})


def _read_estimated(text: str) -> Any:
    try:
        return _ESTIMATED(text)
    except ValueError:
        return read_yes(text)


COLUMNS = usage_columns() | {
    "estimated": Column("estimated", ("協定", "協定値", "推定", "推定値", "estimate"), _read_estimated),
    "reserve.kwh": amount_column("reserve.kwh", KWH, "予備電力の使用量"),
}
REQUIRED = ("supply_point", "previous_reading", "reading")

_GROUPS = {"bands": band_columns(), "reserve_bands": band_columns("reserve.")}
# A meter reader's list names the customer, but a reading belongs to its supply point alone.
_OF_THE_CUSTOMER = (
    *("customer_number", "お客さま番号", "お客様番号", "顧客番号", "name", "お客さま名", "お客様名", "氏名"),
    *("顧客名", "契約者名", "需要家名", "address", "住所", "ご使用場所", "需要場所"),
)

_EXAMPLE = {
    "supply_point": "05-0000-0000-0000-0000-0001",
    "previous_reading": "2025/10/10",
    "reading": "2025/11/10",
    "kwh": "312",
    **dict.fromkeys(("previous_index", "index", "multiplier", "supply_start", "supply_end"), ""),
    **dict.fromkeys(("power_factor", "max_demand_kw", "estimated"), ""),
    "note": "この行は記入例です。使用量か、前回と今回の指示数を入力してください。",
}
TEMPLATE = "\ufeff" + "".join(
    ",".join(row) + "\r\n" for row in ([COLUMNS[name].headings[0] for name in _EXAMPLE], _EXAMPLE.values())
)


def required_in(row: Row) -> int:
    """Counts the required columns that a row has a heading for."""
    keys = [heading_key(cell) for cell in row.cells]
    return sum(
        any(key.startswith(heading_key(text)) for key in keys for text in (name, *COLUMNS[name].headings))
        for name in REQUIRED
    )


def read_reading_table(
    stream: IO[bytes], name: str, sheet: str | None, ignored: Collection[str]
) -> Iterator[Entry]:
    """Yields each row, and raises a problem with the whole table."""
    kind = TableKind(COLUMNS, REQUIRED, ("reading",), _GROUPS, _assemble, (*PASSED_OVER, *_OF_THE_CUSTOMER))
    return entries_of(read_table(stream, kind, sheet, ignored), ReadingSource(kind="table", file=name))


def entries_of(rows: Iterable[RowDocument], source: ReadingSource) -> Iterator[Entry]:
    """Reads each document as a reading."""
    for number, document, problem, _ in rows:
        try:
            if problem:
                raise problem
            new = parse(NewReading, document)
            yield Entry(number, new.supply_point, new.offer(source))
        except Problem as refusal:
            yield Entry(number, document.get("supply_point") if source.kind == "table" else None, refusal)


def _assemble(document: dict[str, Any]) -> None:
    document.pop("note", None)
    document["meter"] = apply_indexes(document.pop("meter", {}), document)
