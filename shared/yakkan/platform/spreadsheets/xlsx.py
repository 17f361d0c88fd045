"""An xlsx file's cells as text, streamed in flat memory.

The XML is read here because openpyxl's own row iterator keeps about 600 bytes for every row, and every text
of the workbook. openpyxl supplies what is known of formats, dates and cell names.
"""

import posixpath
import re
from array import array
from collections.abc import Callable, Iterator
from datetime import datetime
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900, from_ISO8601
from openpyxl.utils.escape import unescape
from openpyxl.xml.constants import ARC_CONTENT_TYPES, ARC_STYLE, ARC_WORKBOOK, REL_NS, SHEET_MAIN_NS

from yakkan.core.messages import message
from yakkan.platform.spreadsheets.cells import UNCALCULATED
from yakkan.platform.spreadsheets.merged import Merge
from yakkan.platform.spreadsheets.number_formats import moment_text, number_writer
from yakkan.platform.spreadsheets.row import Row, check_row_count, trimmed

_IN = f"{{{SHEET_MAIN_NS}}}"
_VALUE, _FORMULA, _INLINE, _RUN, _TEXT = (_IN + tag for tag in ("v", "f", "is", "r", "t"))
_MERGE = re.compile(rb"<(?:\w+:)?mergeCell\s+ref\s*=\s*.([A-Z]+)([0-9]+):[A-Z]+([0-9]+)")
_LAST_COLUMN = 16_384


class Sheet(NamedTuple):
    """A sheet of cells. `part` is its file within the archive."""

    title: str
    visible: bool
    part: str


def _text_of(item: Element) -> str:
    """Joins the text and its runs. Furigana stands beside them, in elements of its own."""
    return unescape("".join(run.findtext(_TEXT) or "" for run in (item, *item.findall(_RUN))))


class _Texts:
    """The workbook's shared texts, kept in a scratch file and looked up by number."""

    def __init__(self, scratch: IO[bytes]) -> None:
        self._scratch = scratch
        self._ends = array("Q", [0])

    def add(self, text: str) -> None:
        self._ends.append(self._ends[-1] + self._scratch.write(text.encode("utf-8", "replace")))

    def __getitem__(self, index: int) -> str:
        start, end = self._ends[index : index + 2]
        self._scratch.seek(start)
        return self._scratch.read(end - start).decode()


def _each(source: IO[bytes], parent_tag: str) -> Iterator[Element]:
    """Yields each child of that element, and forgets it once it has been used."""
    parent, depth = None, 0
    for event, element in iterparse(source, ("start", "end")):
        if parent is None:
            parent = element if element.tag == _IN + parent_tag else None
            continue
        depth += 1 if event == "start" else -1
        if depth < 0:
            break
        if depth == 0:
            yield element
            parent.clear()
    # The checksum is tested at the end of a part.
    while source.read(1 << 16):
        pass


class Xlsx:
    """An open workbook. A damaged one raises whatever its archive, its XML or its values do."""

    def __init__(self, archive: ZipFile, scratch: IO[bytes]) -> None:
        self._archive = archive
        book_part = self._part_of_type(".main+xml") or ARC_WORKBOOK
        book = self._xml(book_part)
        self.sheets = self._sheets(book, book_part)
        is_1904 = any(each.get("date1904") in ("1", "true") for each in book.iter(f"{_IN}workbookPr"))
        self._writers = self._number_writers(CALENDAR_MAC_1904 if is_1904 else CALENDAR_WINDOWS_1900)
        self._texts = _Texts(scratch)
        if part := self._part_of_type(".sharedStrings+xml"):
            with archive.open(part) as source:
                for item in _each(source, "sst"):
                    self._texts.add(_text_of(item))

    def rows(self, sheet: Sheet) -> Iterator[Row]:
        """Yields each stored row, though it be empty."""
        number = 0
        with self._archive.open(sheet.part) as source:
            for row in _each(source, "sheetData"):
                last, number = number, int(row.get("r", "").removesuffix(".0") or number + 1)
                if number <= last:
                    raise ValueError(message("rows are out of order"))
                check_row_count(number)
                cells, formulas = self._cells(row)
                yield Row(number, trimmed(cells), sheet.title, formulas)

    def survey(self, sheet: Sheet) -> list[Merge]:
        """Finds the cells that are merged over several rows, and refuses a sheet with too many rows.

        A sheet lists them after its last row, so its bytes are searched first. That is quick.
        """
        merges, rows, tail = [], 0, b""
        with self._archive.open(sheet.part) as source:
            while chunk := source.read(1 << 16):
                whole, bracket, tail = (tail + chunk).rpartition(b"<")
                tail = bracket + tail[:200]
                rows += whole.count(b"<row ") + whole.count(b"<row>")
                check_row_count(rows)
                for column, first, last in _MERGE.findall(whole) if b"mergeCell" in whole else ():
                    if int(first) < int(last):
                        merges.append(
                            Merge(int(first), int(last), column_index_from_string(column.decode()) - 1)
                        )
        return merges

    def _cells(self, row: Element) -> tuple[list[str], set[int]]:
        cells: list[str] = []
        formulas = set()
        column = 0
        for cell in row:
            name = cell.get("r")
            column = column_index_from_string(name.rstrip("0123456789")) if name else column + 1
            if column > _LAST_COLUMN:
                raise ValueError(message("a cell lies past the last column"))
            if text := self._text(cell):
                cells += [""] * (column - len(cells))
                cells[column - 1] = text
                if cell.find(_FORMULA) is not None:
                    formulas.add(column - 1)
        return cells, formulas

    def _text(self, cell: Element) -> str:
        kind = cell.get("t", "n")
        if kind == "inlineStr" and (inline := cell.find(_INLINE)) is not None:
            return _text_of(inline)
        stored = cell.findtext(_VALUE)
        if not stored:
            # A program may write a formula without its result, which must not pass for an empty cell.
            return UNCALCULATED if kind != "str" and cell.find(_FORMULA) is not None else ""
        if kind == "n":
            return self._writers[int(cell.get("s") or 0)](stored)
        if kind == "s":
            return self._texts[int(stored)]
        if kind == "b":
            return "TRUE" if int(stored) else "FALSE"
        return moment_text(moment) if kind == "d" and (moment := from_ISO8601(stored)) is not None else stored

    def _xml(self, part: str) -> Element:
        return fromstring(self._archive.read(part))

    def _part_of_type(self, ending: str) -> str | None:
        listed = self._xml(ARC_CONTENT_TYPES).iterfind("{*}Override")
        found = (each.attrib["PartName"] for each in listed if each.attrib["ContentType"].endswith(ending))
        return next(found, "").lstrip("/") or None

    def _sheets(self, book: Element, book_part: str) -> list[Sheet]:
        folder, name = posixpath.split(book_part)
        parts = {
            link.get("Id"): posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
            for link in self._xml(posixpath.join(folder, "_rels", f"{name}.rels"))
            if link.attrib["Type"].endswith("/worksheet")
        }
        return [
            Sheet(sheet.attrib["name"], sheet.get("state", "visible") == "visible", part)
            for sheet in book.iterfind(f"{_IN}sheets/{_IN}sheet")
            if (part := parts.get(sheet.get(f"{{{REL_NS}}}id")))
        ]

    def _number_writers(self, epoch: datetime) -> list[Callable[[str], str]]:
        """Gives the function that writes a number, for each style that a cell can name."""
        styles = self._xml(ARC_STYLE) if ARC_STYLE in self._archive.namelist() else Element("none")
        patterns = {
            int(each.attrib["numFmtId"]): each.get("formatCode")
            for each in styles.iterfind(f"{_IN}numFmts/{_IN}numFmt")
        }
        ids = [int(style.get("numFmtId", 0)) for style in styles.iterfind(f"{_IN}cellXfs/{_IN}xf")]
        return [number_writer(each, patterns.get(each), epoch) for each in ids or [0]]
