"""xlsx workbooks, with each cell as the text that a person would have typed."""

import warnings
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import islice, repeat
from tempfile import SpooledTemporaryFile
from typing import IO
from zipfile import ZipFile

from yakkan.core.problems import Problem
from yakkan.platform.spreadsheets.cells import plain
from yakkan.platform.spreadsheets.row import HEADER_ROWS, Row, numbered, unreadable
from yakkan.platform.spreadsheets.xlsx import Cell, Sheet, Xlsx

MAX_UNPACKED_BYTES = 2 * 1024**3
MAX_STRINGS_BYTES = 256 * 1024**2
# Styles and the like are held in memory whole.
MAX_OTHER_XML_BYTES = 16 * 1024**2
# Real sheets pack about 10 to 1.
MAX_PACKING_RATIO = 200

# Excel keeps 15 significant digits. Any beyond them are binary noise.
_EXCEL_DIGITS = 15
_TEXTS_IN_MEMORY_BYTES = 2 * 1024**2


def workbook_rows(
    stream: IO[bytes], name: str | None, is_header: Callable[[Row], bool]
) -> Generator[Row, None, None]:
    with SpooledTemporaryFile(_TEXTS_IN_MEMORY_BYTES) as scratch, _refusing_damage():
        _check_sizes(stream)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = Xlsx(stream, scratch)
        yield from numbered(_records(book, _choose(book, name, is_header)))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except Problem:
        raise
    # openpyxl passes on whatever its zip, XML and type checks raise.
    except Exception as error:
        raise unreadable(
            "the file is damaged, or is not an xlsx workbook; save it again as xlsx or CSV"
        ) from error


def _check_sizes(stream: IO[bytes]) -> None:
    """The declared sizes can be trusted: `zipfile` never unpacks more than a part declares."""
    with ZipFile(stream) as archive:
        parts = archive.infolist()
    too_large = sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES
    for part in parts:
        name = part.filename.lower()
        if name.endswith("sharedstrings.xml"):
            too_large |= part.file_size > MAX_STRINGS_BYTES
        elif name.endswith((".xml", ".rels")) and "/worksheets/" not in name and "calcchain" not in name:
            too_large |= part.file_size > MAX_OTHER_XML_BYTES
        too_large |= part.file_size > max(1024**2, part.compress_size * MAX_PACKING_RATIO)
    if too_large:
        raise Problem("too_large", "the workbook unpacks to more than can be read safely; save it as CSV")


def _choose(book: Xlsx, name: str | None, is_header: Callable[[Row], bool]) -> Sheet:
    sheets = book.sheets
    if name is not None:
        for sheet in sheets:
            if plain(sheet.title).casefold() == plain(name).casefold():
                return sheet
        raise unreadable(f"the workbook has no sheet {name}; it has {_titles(sheets)}")
    shown = [sheet for sheet in sheets if sheet.visible] or sheets
    if not shown:
        raise unreadable("the workbook has no sheet of cells")
    if len(shown) == 1:
        return shown[0]
    fitting = [s for s in shown if any(map(is_header, islice(numbered(_records(book, s)), HEADER_ROWS)))]
    if len(fitting) > 1:
        raise unreadable(f"the sheets {_titles(fitting)} could each be meant; name one with --sheet")
    return (fitting or shown)[0]


def _titles(sheets: list[Sheet]) -> str:
    return ", ".join(sheet.title for sheet in sheets)


def _records(book: Xlsx, sheet: Sheet) -> Iterator[list[str]]:
    """One for every row of the sheet, stored or not."""
    last = 0
    for number, cells in book.rows(sheet):
        if number <= last:
            raise ValueError("rows are out of order")
        yield from repeat([], number - last - 1)
        record = [""] * max((cell.column + 1 for cell in cells), default=0)
        for cell in cells:
            record[cell.column] = _text(cell)
        yield record
        last = number


def _text(cell: Cell) -> str:
    value = cell.value
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        return _number_text(value, cell.is_percent)
    return _moment_text(value)


def _number_text(value: float, is_percent: bool) -> str:
    number = Decimal(f"{value:.{_EXCEL_DIGITS}g}")
    if number.adjusted() >= _EXCEL_DIGITS:
        return f"{number:E}"  # digits were lost, and the exponent lets a cell reader say so
    return f"{number.scaleb(2):f}%" if is_percent else f"{number:f}"


def _moment_text(value: date | time | timedelta) -> str:
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.combine(date.min, time())
    # Excel's day 1 is 1900-01-01, so that is how 24:00 arrives.
    elif isinstance(value, datetime) and value.date() == date(1900, 1, 1):
        value = value - datetime.combine(date(1899, 12, 31), time())
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    if isinstance(value, datetime):
        # Times filled down a column drift by fractions of a second.
        moment = (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
        return moment.removesuffix(" 00:00:00").removesuffix(":00")
    return value.isoformat()
