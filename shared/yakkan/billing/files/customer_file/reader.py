"""Turns each row of a customer file into a job. A bad row is handed on with its problem."""

import io
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from yakkan.billing.files.customer_file.columns import COLUMNS, PASSED_OVER, REQUIRED, Column, named_column
from yakkan.billing.files.customer_file.names import Names
from yakkan.billing.job import JOB_FORMAT
from yakkan.core.exact import number_text, read_number
from yakkan.core.messages import cause_of, joined, message
from yakkan.core.problems import Problem
from yakkan.platform.request_file import read_requests
from yakkan.platform.spreadsheets import Row, Table, column_letter, heading_key, is_total, open_table, plain
from yakkan.platform.spreadsheets.cells import quoted
from yakkan.terms.source import TermsSource

_BRACKETED = re.compile(r"[(\[【]([^(\[【]*)[)\]】][\s*※]*$")
_REMARKS = {heading_key(each) for each in ("必須", "任意", "税込", "required", "optional")}
_BEFORE_JSON = b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"
_EXCEL_ERROR = re.compile(r"#(?:N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|#+)")
_DASHES = frozenset("-－−‐–—―ーｰ")
_FOOTNOTE = re.compile(r"※|\(?注[):0-9 ]|以上$")
_MOST_DIGITS_OF_A_LABEL = 15
_EXTRAS = ("difference", "late_interest", "fee")


class CustomerRow(NamedTuple):
    """A row as a job. With a `problem`, `job` holds only what could be read."""

    number: int
    job: Any
    problem: Problem | None


def read_customers(
    stream: io.BufferedReader,
    *,
    sheet: str | None = None,
    ignored: Collection[str] = (),
    correction: str | None = None,
    terms: TermsSource | None = None,
) -> Iterator[CustomerRow]:
    """Yields each row as a job, and raises a problem with the whole file.

    `correction` is the reason for each row that gives none. With `terms`, a table may give retailers and
    plans by name.
    """
    start = stream.read(4096).lstrip(_BEFORE_JSON)
    stream.seek(0)
    if re.match(rb"\[[\s\x00]*\{", start):
        raise Problem(
            "invalid_request", message("the file is a JSON array; write one job a line, as JSON Lines")
        )
    given = {"format": JOB_FORMAT} | ({"correction": correction} if correction is not None else {})
    is_json = start.startswith(b"{") or b'\n{"' in start
    for row in (
        _json_rows(stream)
        if is_json
        else _table_rows(stream, sheet, ignored, Names(terms) if terms else None)
    ):
        yield row._replace(job=given | row.job) if isinstance(row.job, dict) else row


def _json_rows(stream: io.BufferedReader) -> Iterator[CustomerRow]:
    for number, document in read_requests(stream):
        if isinstance(document, Problem):
            yield CustomerRow(number, None, document)
        elif isinstance(document, dict) and any(
            "\ufffd" in v for v in document.values() if isinstance(v, str)
        ):
            yield CustomerRow(
                number, document, Problem("invalid_request", message("the line is not UTF-8 text"))
            )
        else:
            yield CustomerRow(number, document, None)


def _table_rows(
    stream: io.BufferedReader, sheet: str | None, ignored: Collection[str], names: Names | None
) -> Iterator[CustomerRow]:
    aliases = {name: column.headings for name, column in COLUMNS.items()}
    with open_table(stream, aliases, required=REQUIRED, sheet=sheet) as table:
        columns = _columns(table, {heading_key(each) for each in (*ignored, *PASSED_OVER)})
        required = {table.columns[name] for name in REQUIRED}
        for row in table.rows:
            if not (_is_totals(table, row) or _is_footnote(row)):
                yield _read_row(table.header, columns, required, row, names)


def _columns(table: Table, ignored: Collection[str]) -> dict[int, Column | None]:
    """Gives each position's column, or None to pass over it. A misspelt heading must not drop a fee."""
    known = {position: COLUMNS[name] for name, position in table.columns.items()}
    required = {table.columns[name] for name in REQUIRED}
    columns: dict[int, Column | None] = {}
    unknown = []
    for position, heading in enumerate(table.header.cells):
        if heading_key(heading) in ignored and position not in required:
            columns[position] = None
        elif heading:
            column = known.get(position) or named_column(heading)
            place = message(
                "column {letter}, {heading}", letter=column_letter(position), heading=quoted(heading)
            )
            if column is None:
                unknown.append(message("{column}, is not known", column=place))
                continue
            if any(other and other.path == column.path for other in columns.values()):
                raise table.header.problem(
                    message("{column}, repeats an earlier one; remove one", column=place)
                )
            unit = _BRACKETED.search(plain(heading))
            if column.units and unit and not _fits(unit[1], column.units):
                raise table.header.problem(
                    message("{column}, must be in {unit}", column=place, unit=column.units[0])
                )
            columns[position] = column
    if unknown:
        remedy = message("check the spelling, or pass over a column of your own with --ignore HEADING")
        raise table.header.problem(joined("; ", [*unknown, remedy]))
    return columns


def _fits(bracketed: str, units: Collection[str]) -> bool:
    allowed = {"", *_REMARKS, *map(heading_key, units)}
    return all(heading_key(word) in allowed for word in re.split(r"[\s,、・]", bracketed))


def _is_totals(table: Table, row: Row) -> bool:
    """Tells a totals row from a customer called 合計, who has a plan, a reading day or a supply point."""
    filled = (table.text(row, name) for name in ("plan", "reading"))
    return (
        all(not text or is_total(text) for text in filled)
        and any(map(is_total, row.cells))
        and sum(map(str.isdecimal, table.text(row, "supply_point"))) < _MOST_DIGITS_OF_A_LABEL
    )


def _is_footnote(row: Row) -> bool:
    return not any(row.cells[:-1]) and bool(_FOOTNOTE.match(plain(row.cells[-1])))


def _read_row(
    header: Row, columns: dict[int, Column | None], required: set[int], row: Row, names: Names | None
) -> CustomerRow:
    job: dict[str, Any] = {}
    errors = [
        message(
            "column {letter} has a value and no heading; add one, or quote a value with a comma",
            letter=column_letter(position),
        )
        for position, text in enumerate(row.cells)
        if text and position not in columns
    ][:1]
    for position, column in columns.items():
        text = row.cell(position)
        if column and (position in required or (text and text not in _DASHES)):
            try:
                if _EXCEL_ERROR.fullmatch(text) and column.path != "note":
                    raise ValueError(
                        message("holds Excel's error {text}; mend the formula or the cell", text=quoted(text))
                    )
                _put(job, column.path, column.read(text))
            except ValueError as error:
                errors.append(joined(": ", [header.cells[position], cause_of(error)]))
    if not errors:
        try:
            _assemble(job)
            if names:
                _name_by_id(job["request"], names)
        except ValueError as error:
            errors.append(cause_of(error))
    return CustomerRow(row.number, job, Problem("invalid_request", joined("; ", errors)) if errors else None)


def _put(job: dict[str, Any], path: str, value: object) -> None:
    *parents, name = path.split(".")
    for parent in parents:
        job = job.setdefault(parent, {})
    job[name] = value


def _name_by_id(request: dict[str, Any], names: Names) -> None:
    request["terms"] = names.terms(request["terms"])
    for part in (request, *request.get("contract", {}).get("changes", ())):
        if "plan" in part:
            part["plan"] = names.plan(request["terms"], part["plan"])


def _assemble(job: dict[str, Any]) -> None:
    """Puts each group of columns where a job has it."""
    request = job["request"]
    usage = request.setdefault("usage", {})
    for unit, size in job.pop("capacity", {}).items():
        if read_number(request.setdefault("contract", {}).setdefault(unit, size)) != read_number(size):
            raise ValueError(message("契約容量 and the column for {unit} give different sizes", unit=unit))
    if "change" in job:
        _put(request, "contract.changes", [job.pop("change")])
    meter = job.pop("meter", {})
    if meter.keys() - {"multiplier"}:
        usage["kwh"] = _metered(meter, usage.get("kwh"))
        job["meter"] = {"previous_index": meter.pop("previous"), **meter}
    if "kwh" not in usage and "bands" not in usage:
        raise ValueError(
            message("使用量 (kwh): is empty; give it, or both meter indexes, or write 0 for no use")
        )
    extras = [{"kind": kind, **job.pop(kind)} for kind in _EXTRAS if kind in job]
    if any("amount" not in extra for extra in extras):
        raise ValueError(message("手数料 (fee): is empty, though its label or tax is given"))
    # A column of zeros is a way of saying none.
    job["extras"] = [extra for extra in extras if not _is_zero(extra["amount"])]


def _is_zero(text: str) -> bool:
    with suppress(ValueError):
        return not read_number(text)
    return False


def _metered(meter: dict[str, str], stated: str | None) -> str:
    if "previous" not in meter or "index" not in meter:
        raise ValueError(
            message("give both meter indexes, 前回指示数 (previous_index) and 今回指示数 (index)")
        )
    previous, index, multiplier = map(
        read_number, (meter["previous"], meter["index"], meter.get("multiplier", 1))
    )
    if previous < 0 or multiplier <= 0:
        raise ValueError(message("a meter index must not be negative, and 乗率 (multiplier) must be above 0"))
    if index < previous:
        raise ValueError(
            message("the meter index went down; if the meter was changed or wrapped, give 使用量 (kwh) alone")
        )
    kwh = (index - previous) * multiplier
    if stated is not None and read_number(stated) != kwh:
        raise ValueError(
            message(
                "使用量 (kwh) is {stated}, and the meter indexes give {kwh}",
                stated=stated,
                kwh=number_text(kwh),
            )
        )
    return number_text(kwh)
