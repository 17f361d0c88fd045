"""Opening a file of any kind as rows. Its content tells the kind, not its name."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import IO, TypeAlias

from yakkan.core.messages import joined, message
from yakkan.core.problems import Problem
from yakkan.platform.spreadsheets.delimited import delimited_rows
from yakkan.platform.spreadsheets.row import MAX_FILE_BYTES, Row, unreadable

Source: TypeAlias = str | os.PathLike[str] | IO[bytes]

_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": message("the file is an old .xls workbook, or one with a password"),
    b"%PDF-": message("the file is a PDF"),
    b"\x1f\x8b": message("the file is compressed with gzip"),
}


@contextmanager
def open_rows(
    source: Source, *, sheet: str | None = None, has_header: Callable[[list[Row]], bool] = bool
) -> Iterator[Iterator[Row]]:
    """Streams the rows that are not empty. A stream must be seekable, and is left open.

    Of a workbook's sheets it reads the one named, or else the only one whose first rows satisfy `has_header`.
    """
    with ExitStack() as stack:
        stream = stack.enter_context(_open(source)) if isinstance(source, str | os.PathLike) else source
        if not stream.seekable():
            raise unreadable(message("a pipe cannot be read as a table; save it as a file first"))
        if stream.seek(0, os.SEEK_END) > MAX_FILE_BYTES:
            raise Problem(
                "too_large", message("a file may be at most {most:,} bytes; split it", most=MAX_FILE_BYTES)
            )
        stream.seek(0)
        start = stream.read(8)
        stream.seek(0)
        for mark, kind in _OTHER_KINDS.items():
            if start.startswith(mark):
                raise unreadable(joined("; ", [kind, message("save it as plain xlsx or CSV")]))
        if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            # Imported here because openpyxl is slow to load.
            from yakkan.platform.spreadsheets.workbook import workbook_rows

            rows = workbook_rows(stream, sheet, has_header)
        else:
            rows = delimited_rows(stream)
        yield stack.enter_context(closing(rows))


def _open(path: str | os.PathLike[str]) -> IO[bytes]:
    try:
        return open(path, "rb")
    except OSError as error:
        raise unreadable(
            message("cannot read {file}: {cause}", file=os.fspath(path), cause=error.strerror)
        ) from None
