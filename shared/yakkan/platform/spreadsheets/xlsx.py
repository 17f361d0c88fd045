"""An xlsx file's cells, streamed in flat memory.

openpyxl reads the workbook, its styles and each cell. Its own row iterator is not used, because that keeps
about 600 bytes for every row, and every text of the workbook.
"""

from array import array
from collections.abc import Iterator
from functools import cache
from typing import IO, Any, NamedTuple
from xml.etree.ElementTree import Element, iterparse

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

from yakkan.platform.spreadsheets.cells import UNCALCULATED

_IN = f"{{{SHEET_MAIN_NS}}}"
_LAST_COLUMN = 16_384


class Sheet(NamedTuple):
    title: str
    visible: bool
    part: str


class Cell(NamedTuple):
    """`column` counts from 0."""

    column: int
    value: Any
    is_percent: bool


class _Texts:
    """The workbook's shared texts, kept in a scratch file and looked up by number."""

    def __init__(self, scratch: IO[bytes]) -> None:
        self._scratch = scratch
        self._ends = array("Q", [0])

    def add(self, item: Element) -> None:
        # Only the text and its runs: furigana stands beside them, in elements of its own.
        runs = (item, *item.findall(f"{_IN}r"))
        text = unescape("".join(run.findtext(f"{_IN}t") or "" for run in runs))
        self._ends.append(self._ends[-1] + self._scratch.write(text.encode("utf-8", "replace")))

    def __getitem__(self, index: int) -> str:
        start, end = self._ends[index : index + 2]
        self._scratch.seek(start)
        return self._scratch.read(end - start).decode()


def _each(source: IO[bytes], parent_tag: str) -> Iterator[Element]:
    """Each child of that element, forgotten once it has been used."""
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
    def __init__(self, stream: IO[bytes], scratch: IO[bytes]) -> None:
        reader: Any = ExcelReader(stream, read_only=True, data_only=True, keep_links=False)
        reader.read_manifest()
        reader.read_workbook()
        apply_stylesheet(reader.archive, reader.wb)
        self._archive, self._book = reader.archive, reader.wb
        self._is_percent = cache(self._style_is_percent)
        self._texts = _Texts(scratch)
        if part := reader.package.find(SHARED_STRINGS):
            with self._archive.open(part.PartName.lstrip("/")) as source:
                for item in _each(source, "sst"):
                    self._texts.add(item)
        self.sheets = [
            Sheet(sheet.name, sheet.state == "visible", link.target)
            for sheet, link in reader.parser.find_sheets()
            if link.Type.endswith("/worksheet")
        ]

    def rows(self, sheet: Sheet) -> Iterator[tuple[int, list[Cell]]]:
        """Each stored row's number, and its cells that hold a value."""
        book = self._book
        texts: Any = self._texts
        with self._archive.open(sheet.part) as source:
            parser: Any = WorkSheetParser(
                source, texts, True, book.epoch, book._date_formats, book._timedelta_formats
            )
            for element in _each(source, "sheetData"):
                number, parsed = parser.parse_row(element)
                parser.row_dimensions.clear()
                cells = (self._cell(cell, stored) for cell, stored in zip(parsed, element, strict=True))
                yield number, [cell for cell in cells if cell.value is not None]

    def _cell(self, parsed: dict[str, Any], stored: Element) -> Cell:
        value = parsed["value"]
        if parsed["column"] > _LAST_COLUMN:
            raise ValueError("a cell lies past the last column")
        # A program may write a formula without its result, which must not pass for an empty cell.
        if value is None and stored.get("t") != "str" and stored.find(f"{_IN}f") is not None:
            value = UNCALCULATED
        return Cell(parsed["column"] - 1, value, self._is_percent(parsed["style_id"]))

    def _style_is_percent(self, style: int) -> bool:
        number = self._book._cell_styles[style].numFmtId if style else 0
        custom = number - BUILTIN_FORMATS_MAX_SIZE
        pattern = self._book._number_formats[custom] if custom >= 0 else BUILTIN_FORMATS.get(number, "")
        return "%" in pattern and '"%' not in pattern and "\\%" not in pattern
