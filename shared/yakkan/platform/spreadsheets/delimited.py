"""CSV and TSV, with the encoding and the delimiter found from the content."""

import csv
import io
import re
from collections.abc import Generator, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import IO

from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.platform.spreadsheets.row import MAX_ROWS, Row, check_row_count, trimmed
from yakkan.platform.text import find_encoding

MAX_LINE_CHARACTERS = 100_000

_SAMPLE_LINES = 300
# A tie goes to the earlier, because commas also stand inside numbers.
_DELIMITERS = "\t;,|"
_DECLARED_DELIMITER = re.compile(r'"?sep=([\t;,|])"?\s*', re.IGNORECASE)


def delimited_rows(stream: IO[bytes]) -> Generator[Row, None, None]:
    """Streams the rows of a CSV or TSV file."""
    text = io.TextIOWrapper(stream, find_encoding(stream), newline="")
    try:
        # Counting is quick, so a file past the limit is refused before any of its rows is worked on.
        if _most_lines(stream) > MAX_ROWS:
            check_row_count(sum(1 for _ in islice(_records(_lines(text)), MAX_ROWS + 1)))
            text.seek(0)
        for number, record in enumerate(_records(_lines(text)), 1):
            if cells := trimmed(record):
                yield Row(number, cells)
    finally:
        # The wrapper would otherwise close a stream that is the caller's.
        if not stream.closed:
            text.detach()


def _most_lines(stream: IO[bytes]) -> int:
    count = 1
    while chunk := stream.read(1 << 20):
        count += chunk.count(b"\n") + chunk.count(b"\r") - chunk.count(b"\r\n")
    stream.seek(0)
    return count


def _lines(text: IO[str]) -> Iterator[str]:
    while line := text.readline(MAX_LINE_CHARACTERS + 1):
        if len(line) > MAX_LINE_CHARACTERS:
            raise Problem(
                "too_large", message("a line may have at most {most:,} characters", most=MAX_LINE_CHARACTERS)
            )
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
        detail = message('a quotation mark (") is not closed, or text follows the closing one')
        raise Row(done + 1, []).problem(detail) from None


def _rows_split(sample: list[str], delimiter: str) -> int:
    count = 0
    with suppress(csv.Error):
        for record in csv.reader(sample, delimiter=delimiter, skipinitialspace=True):
            count += sum(1 for cell in record if cell.strip()) > 1
    return count or -(delimiter != ",")
