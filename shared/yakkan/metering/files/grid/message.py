"""A file of the grid's: its name, its archive, and the supply points of its messages."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO

from yakkan.core.messages import Message, message
from yakkan.core.problems import Problem
from yakkan.metering.files.grid.supply_point import read_point
from yakkan.metering.files.grid.xml_stream import check_depth, elements, local_name
from yakkan.metering.readings.reading import GridMessage, ReadingSource
from yakkan.metering.readings.request import Entry
from yakkan.platform.spreadsheets import read_date
from yakkan.platform.spreadsheets.cells import quoted
from yakkan.platform.spreadsheets.row import unreadable

MAX_UNPACKED_BYTES = 4 * 1024**3  # About 35,000 supply points of a month's half hours.
MAX_PACKING = 1000  # The most that an archive may unpack to, in times its own size.
MAX_MEMBERS = 1000

_MONTHLY_USAGE = ("1210", "1220")
_CODE, _POINT = "JP00002", "JPMR00010"
_NAME = re.compile(
    r"W(?P<kind>[45])(?P<code>[0-9]{4})(?P<day>[0-9]{8})(?P<revision>[0-9]{2})[0-9]{5}(?![0-9])", re.I
)
_PRELIMINARY = re.compile(r"W4[0-9]{4}", re.I)
_BEFORE_XML = b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"
_XML = re.compile(rb"<(?:\?xml|!|[\w.:-]*(?:SBD-MSG|JPMGRP|JPTRM))")
_BROKEN_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError)


def is_grid_file(stream: IO[bytes]) -> bool:
    """Tells XML, or a zip that is no workbook, from a table. It rewinds the stream."""
    start = stream.read(4096)
    try:
        if start.startswith(b"PK"):
            with zipfile.ZipFile(stream) as archive:
                return not {"[Content_Types].xml", "mimetype"} & set(archive.namelist())
    except _BROKEN_ZIP:
        return start.startswith(b"PK\x03\x04") and not re.search(rb"\[Content_Types\]|xl/|docProps/", start)
    finally:
        stream.seek(0)
    return bool(_XML.match(start.lstrip(_BEFORE_XML).replace(b"\0", b"")))


def read_grid_file(stream: IO[bytes], name: str) -> Iterator[Entry]:
    """Yields each supply point. It raises a problem with the whole file, perhaps after yielding some."""
    is_zip = stream.read(2) == b"PK"
    size = stream.seek(0, 2)
    stream.seek(0)
    if not is_zip:
        yield from _read_message(stream, name)
        return
    try:
        with zipfile.ZipFile(stream) as archive:
            for member in _members(archive, size):
                own = _base_name(member)
                known_as = (
                    own if _NAME.match(own) or _PRELIMINARY.match(own) or not _NAME.match(name) else name
                )
                if cause := _not_read(known_as):
                    yield Entry(None, None, unreadable(cause).within(quoted(own)))
                    continue
                with archive.open(member) as unpacked:
                    yield from _read_message(unpacked, known_as)
    except _BROKEN_ZIP:
        raise unreadable(message("the zip is broken or cut short; fetch the file again")) from None


def _base_name(member: zipfile.ZipInfo) -> str:
    return re.split(r"[/\\]", member.filename)[-1]


def _members(archive: zipfile.ZipFile, size: int) -> list[zipfile.ZipInfo]:
    """Gives the messages in order of name. zipfile reads no more of one than the size that it declares."""
    everything = archive.infolist()
    unpacked = sum(each.file_size for each in everything)
    if len(everything) > MAX_MEMBERS or unpacked > min(MAX_UNPACKED_BYTES, size * MAX_PACKING):
        detail = message(
            "a zip may hold {members:,} files, which unpack to at most {most:,} bytes "
            "and {times:,} times its size",
            members=MAX_MEMBERS,
            most=MAX_UNPACKED_BYTES,
            times=MAX_PACKING,
        )
        raise Problem("too_large", detail)
    members = [each for each in everything if _base_name(each)[:1] not in ("", ".")]
    messages = [each for each in members if each.filename.casefold().endswith((".xml", ".zip"))]
    if not messages or any(each.filename.casefold().endswith(".zip") for each in messages):
        raise unreadable(message("a zip must hold the grid's XML itself; unpack it, and add its files"))
    for each in messages:
        if each.flag_bits & 1 or each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise unreadable(
                message("the zip has a password or an unusual packing; unpack it, and add its files")
            )
    return sorted(messages, key=_base_name)


def _not_read(name: str) -> Message | None:
    if _PRELIMINARY.match(name):
        return message("not read: a name that starts W4 is of preliminary figures, which are never billed")
    named = _NAME.match(name)
    return _other_code(named["code"]) if named else None


def _other_code(code: str) -> Message | None:
    if code in _MONTHLY_USAGE:
        return None
    return message(
        "not read: its code is {code}, and only 1210 and 1220 hold a month's usage", code=quoted(code)
    )


def _read_message(stream: IO[bytes], name: str) -> Iterator[Entry]:
    if cause := _not_read(name):
        raise unreadable(cause)
    source, is_known = ReadingSource(kind="grid", file=name, grid=_named_message(name)), False
    for element, depth in elements(stream, (_CODE, _POINT)):
        is_known = True
        if local_name(element.tag) == _POINT:
            yield read_point(element, depth, source)
            continue
        check_depth(element, depth)
        code = (element.text or "").strip()
        if code and (cause := _other_code(code)):
            raise unreadable(cause)
    if not is_known:
        raise unreadable(
            message("the XML is not a message of confirmed usage: it has no supply point ({tag})", tag=_POINT)
        )


def _named_message(name: str) -> GridMessage | None:
    named = _NAME.match(name)
    if named is None:
        return None
    try:
        day = read_date(named["day"])
    except ValueError:
        raise unreadable(message("{day} in the file's name is not a reading day", day=named["day"])) from None
    return GridMessage(code=named["code"], day=day, revision=int(named["revision"]))
