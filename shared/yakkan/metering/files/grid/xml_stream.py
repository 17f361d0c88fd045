"""XML of any length as a stream of its repeated elements, in the memory of one."""

import codecs
import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import IO, NoReturn
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser
from xml.parsers import expat

from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.platform.spreadsheets.cells import quoted
from yakkan.platform.spreadsheets.row import unreadable
from yakkan.platform.text import marked_encoding

MAX_DEPTH = 32
# From one wanted element to the next. Half a year of one supply point's half hours is under 1,000,000.
MAX_CHARACTERS_BETWEEN = 4_000_000

_CHUNK_BYTES = 1 << 14
_DECLARED = re.compile(rb"\s*<\?xml[^>]*?encoding\s*=\s*[\"']([^\"']*)")
# Files that declare Shift_JIS hold Windows's extra characters, as in the name 髙橋.
_SHIFT_JIS = re.compile(r"(?:x-|cs)?(?:shift[-_]?jis|sjis|windows-?31j|ms932|cp932|ms_kanji)")
_OTHER_ENCODINGS = re.compile(r"utf-?8|euc-jp|iso-2022-jp|iso-8859-1|us-ascii")


@lru_cache(maxsize=256)  # The bench row for the grid's messages needs it.
def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def check_depth(element: Element, depth: int) -> None:
    """Refuses an element, itself that deep, if its descendants go past the limit."""
    level = [element]
    for _ in range(depth, MAX_DEPTH + 1):
        if not (level := [child for each in level for child in each]):
            return
    raise _too_deep()


def elements(stream: IO[bytes], wanted: Collection[str]) -> Iterator[tuple[Element, int]]:
    """Yields each whole element with one of those local names, and its depth. It passes over the rest.

    The parser builds the tree unaided, and what is finished is cut from it after each chunk. That is much
    faster than an event for each element.
    """
    builder = TreeBuilder()
    top = builder.start("top", {})
    parser, prolog, since = XMLParser(target=builder), _Prolog(), 0
    try:
        for text in _decoded(stream):
            prolog.check(text)
            parser.feed(text)
            since += len(text)
            for found in _cut_finished(top, wanted):
                since = 0
                yield found
            if since > MAX_CHARACTERS_BETWEEN:
                detail = message(
                    "the XML runs for over {most:,} characters without ending a supply point",
                    most=MAX_CHARACTERS_BETWEEN,
                )
                raise Problem("too_large", detail)
        parser.close()
    except (ParseError, expat.ExpatError) as error:
        raise unreadable(
            message("the XML is broken or cut short ({cause}); fetch the file again", cause=str(error))
        ) from None
    for root in top:
        yield from _wanted_in(root, wanted, 1)


def _cut_finished(top: Element, wanted: Collection[str]) -> Iterator[tuple[Element, int]]:
    """Yields from all but the last child at each level, since only a last child can still be open."""
    parent, depth, is_within = top, 0, False
    while len(parent):
        depth += 1
        if depth > MAX_DEPTH:
            raise _too_deep()
        if not is_within:
            for child in parent[:-1]:
                yield from _wanted_in(child, wanted, depth)
            del parent[:-1]
        parent = parent[-1]
        is_within = is_within or local_name(parent.tag) in wanted


def _wanted_in(element: Element, wanted: Collection[str], depth: int) -> Iterator[tuple[Element, int]]:
    if depth > MAX_DEPTH:
        raise _too_deep()
    if local_name(element.tag) in wanted:
        yield element, depth
    else:
        for child in element:
            yield from _wanted_in(child, wanted, depth + 1)


class _Prolog:
    """Reads as far as the root element, to refuse a DTD before the real parser could expand its entities."""

    def __init__(self) -> None:
        self._is_over = False
        self._parser = expat.ParserCreate()
        self._parser.StartDoctypeDeclHandler = self._refuse
        self._parser.StartElementHandler = self._end

    def check(self, text: str) -> None:
        if not self._is_over:
            self._parser.Parse(text, False)

    def _end(self, *_: object) -> None:
        self._is_over = True

    def _refuse(self, *_: object) -> NoReturn:
        raise unreadable(message("the XML has a DOCTYPE or entities, which no message of the grid has"))


def _decoded(stream: IO[bytes]) -> Iterator[str]:
    chunk = stream.read(_CHUNK_BYTES)
    encoding = _encoding(chunk)
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        yield decoder.decode(chunk).lstrip()
        while chunk := stream.read(_CHUNK_BYTES):
            yield decoder.decode(chunk)
        yield decoder.decode(b"", True)
    except UnicodeError:
        raise unreadable(
            message("the XML is not in {encoding}, as it declares; fetch the file again", encoding=encoding)
        ) from None


def _encoding(start: bytes) -> str:
    if marked := marked_encoding(start):
        return marked
    if start[:2] in (b"<\0", b"\0<"):
        return "utf-16-le" if start[0] else "utf-16-be"
    declared = _DECLARED.match(start)
    name = declared[1].decode("latin-1").casefold() if declared else "utf-8"
    if _SHIFT_JIS.fullmatch(name):
        return "cp932"
    if not _OTHER_ENCODINGS.fullmatch(name):
        raise unreadable(
            message("the XML declares the encoding {name}, which is not read", name=quoted(name))
        )
    return name


def _too_deep() -> Problem:
    return Problem("too_large", message("the XML is nested more than {most} deep", most=MAX_DEPTH))
