"""Finding the encoding of a text file: UTF-8, UTF-16, UTF-32 or Japanese Windows's cp932."""

import codecs
import io
from typing import IO

from yakkan.core.messages import message
from yakkan.core.problems import Problem

_CHUNK_BYTES = 1 << 16
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class NotText(Problem):
    """Raised when no encoding fits a file. `line` is the furthest that any of them got."""

    def __init__(self, line: int) -> None:
        detail = message(
            "line {line} is not text in UTF-8, UTF-16 or Shift_JIS (cp932), or the file mixes them; "
            "save it again as UTF-8",
            line=line,
        )
        super().__init__("invalid_request", detail)
        self.line = line


def marked_encoding(start: bytes) -> str | None:
    """Gives the encoding that a byte order mark names, if a file's first bytes are one."""
    return next((name for mark, name in _MARKS if start.startswith(mark)), None)


def find_encoding(stream: IO[bytes]) -> str:
    """Gives the encoding of a seekable stream, and rewinds it. Raises `NotText`.

    The whole stream is tried, so that no line is used before a later one proves the guess wrong.
    """
    start = stream.read(4096)
    evident = marked_encoding(start) or _unmarked_utf16(start)
    bad_lines = []
    for name in [evident] if evident else ["utf-8", "cp932"]:
        line = _first_bad_line(stream, name)
        stream.seek(0)
        if line is None:
            return name
        bad_lines.append(line)
    raise NotText(max(bad_lines))


def decode(data: bytes) -> str:
    """Gives the text of a small file. Raises `NotText`."""
    return data.decode(find_encoding(io.BytesIO(data)))


def _unmarked_utf16(start: bytes) -> str | None:
    if start.count(0) * 8 <= len(start):
        return None
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def _first_bad_line(stream: IO[bytes], encoding: str) -> int | None:
    stream.seek(0)
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    try:
        while chunk := stream.read(_CHUNK_BYTES):
            text, nul, _ = decoder.decode(chunk).partition("\0")
            line += text.count("\n")
            if nul:
                return line
        decoder.decode(b"", True)
    except UnicodeDecodeError as error:
        return line + error.object.count(b"\n", 0, error.start)
    except UnicodeError:
        return line
    return None
