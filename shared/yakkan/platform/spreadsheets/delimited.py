"""CSV and TSV, with the encoding and the delimiter found from the content."""

import codecs
import csv
import io
import re
from collections.abc import Generator, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import IO

from yakkan.core.problems import Problem
from yakkan.platform.spreadsheets.row import Row, numbered, unreadable

MAX_LINE_CHARACTERS = 100_000

_CHUNK_BYTES = 1 << 16
_SAMPLE_LINES = 300
# A tie goes to the earlier, because commas also stand inside numbers.
_DELIMITERS = "\t;,|"
_DECLARED_DELIMITER = re.compile(r'"?sep=([\t;,|])"?\s*', re.IGNORECASE)
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def delimited_rows(stream: IO[bytes]) -> Generator[Row, None, None]:
    text = io.TextIOWrapper(stream, _encoding(stream), newline="")
    try:
        yield from numbered(_records(_lines(text)))
    finally:
        # The wrapper would otherwise close a stream that is the caller's.
        if not stream.closed:
            text.detach()


def _encoding(stream: IO[bytes]) -> str:
    """Tried on the whole file, so that no row is used before a later one proves the guess wrong."""
    start = stream.read(4096)
    candidates = [name for mark, name in _MARKS if start.startswith(mark)][:1]
    if not candidates and start.count(0) * 8 > len(start):
        candidates = ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    bad_lines = []
    for name in candidates or ["utf-8", "cp932"]:
        line = _first_bad_line(stream, name)
        stream.seek(0)
        if line is None:
            return name
        bad_lines.append(line)
    raise unreadable(
        f"line {max(bad_lines)} is not text in UTF-8, UTF-16 or Shift_JIS (cp932), or the file mixes them; "
        "save it again as CSV UTF-8"
    )


def _first_bad_line(stream: IO[bytes], encoding: str) -> int | None:
    stream.seek(0)
    decode = codecs.getincrementaldecoder(encoding)().decode
    line = 1
    try:
        while chunk := stream.read(_CHUNK_BYTES):
            text, nul, _ = decode(chunk).partition("\0")
            line += text.count("\n")
            if nul:
                return line
        decode(b"", True)
    except UnicodeDecodeError as error:
        return line + error.object.count(b"\n", 0, error.start)
    except UnicodeError:
        return line
    return None


def _lines(text: IO[str]) -> Iterator[str]:
    while line := text.readline(MAX_LINE_CHARACTERS + 1):
        if len(line) > MAX_LINE_CHARACTERS:
            raise Problem("too_large", f"a line may have at most {MAX_LINE_CHARACTERS:,} characters")
        yield line


def _records(lines: Iterator[str]) -> Iterator[list[str]]:
    sample = list(islice(lines, _SAMPLE_LINES))
    if sample and (declared := _DECLARED_DELIMITER.fullmatch(sample[0])):
        delimiter, sample = declared[1], sample[1:]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _rows_split(sample, candidate))
    done = 0
    try:
        # Strict, or a stray quotation mark would swallow the rows after it without a word.
        for record in csv.reader(
            chain(sample, lines), delimiter=delimiter, skipinitialspace=True, strict=True
        ):
            yield record
            done += 1
    except csv.Error:
        detail = 'a quotation mark (") is not closed, or text follows the closing one'
        raise Problem.at(f"row {done + 1}", detail) from None


def _rows_split(sample: list[str], delimiter: str) -> int:
    count = 0
    with suppress(csv.Error):
        for record in csv.reader(sample, delimiter=delimiter, skipinitialspace=True):
            count += sum(1 for cell in record if cell.strip()) > 1
    return count or -(delimiter != ",")
