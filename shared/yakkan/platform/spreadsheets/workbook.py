"""The rows of an xlsx workbook: which sheet is read, and what is too large or too damaged to read."""

from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from itertools import islice
from tempfile import SpooledTemporaryFile
from typing import IO
from zipfile import ZipFile

from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.platform.spreadsheets.cells import is_from_nothing, plain
from yakkan.platform.spreadsheets.merged import with_merged_cells
from yakkan.platform.spreadsheets.row import HEADER_ROWS, Row, unreadable
from yakkan.platform.spreadsheets.xlsx import Sheet, Xlsx

MAX_UNPACKED_BYTES = 2 * 1024**3
MAX_STRINGS_BYTES = 256 * 1024**2
# Styles and the like are held in memory whole.
MAX_OTHER_XML_BYTES = 16 * 1024**2
# Real sheets pack about 10 to 1.
MAX_PACKING_RATIO = 200

_TEXTS_IN_MEMORY_BYTES = 2 * 1024**2


def workbook_rows(
    stream: IO[bytes], name: str | None, has_header: Callable[[list[Row]], bool]
) -> Generator[Row, None, None]:
    """Streams the rows of the sheet so named, or else of the only one that has a header."""
    with (
        SpooledTemporaryFile(_TEXTS_IN_MEMORY_BYTES) as scratch,
        _refusing_damage(),
        ZipFile(stream) as archive,
    ):
        _check_sizes(archive)
        book = Xlsx(archive, scratch)
        yield from _rows(book, _choose(book, name, has_header))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except Problem:
        raise
    # Unpacking, parsing and converting each raise errors of their own.
    except Exception as error:
        raise unreadable(
            message("the file is damaged, or is not an xlsx workbook; save it again as xlsx or CSV")
        ) from error


def _check_sizes(archive: ZipFile) -> None:
    """Refuses by the declared sizes, which is safe: `zipfile` never unpacks more than a part declares."""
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
        raise Problem(
            "too_large", message("the workbook unpacks to more than can be read safely; save it as CSV")
        )


def _choose(book: Xlsx, name: str | None, has_header: Callable[[list[Row]], bool]) -> Sheet:
    sheets = book.sheets
    if name is not None:
        for sheet in sheets:
            if plain(sheet.title).casefold() == plain(name).casefold():
                return sheet
        raise unreadable(
            message("the workbook has no sheet {name}; it has {sheets}", name=name, sheets=_titles(sheets))
        )
    shown = [sheet for sheet in sheets if sheet.visible] or sheets
    if not shown:
        raise unreadable(message("the workbook has no sheet of cells"))
    if len(shown) == 1:
        return shown[0]
    fitting = [s for s in shown if has_header(list(islice(_rows(book, s), HEADER_ROWS)))]
    if len(fitting) > 1:
        raise unreadable(
            message("the sheets {sheets} could each be meant; name one with --sheet", sheets=_titles(fitting))
        )
    return (fitting or shown)[0]


def _titles(sheets: list[Sheet]) -> str:
    return ", ".join(sheet.title for sheet in sheets)


def _rows(book: Xlsx, sheet: Sheet) -> Iterator[Row]:
    merges = book.survey(sheet)
    return with_merged_cells((row for row in book.rows(sheet) if not _is_unused(row)), merges)


def _is_unused(row: Row) -> bool:
    """Tells whether a row is empty, or holds only formulas that were filled down past the last entry."""
    return all(
        not text or (column in row.formulas and is_from_nothing(text))
        for column, text in enumerate(row.cells)
    )
