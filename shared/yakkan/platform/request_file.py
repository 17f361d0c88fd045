"""A file of requests: one JSON document, or JSON Lines."""

import io
from collections.abc import Iterator
from itertools import chain
from typing import IO, Any

from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.platform.json_text import MAX_REQUEST_BYTES, read_json
from yakkan.platform.text import marked_encoding


def read_requests(stream: io.BufferedReader) -> Iterator[tuple[int, Any]]:
    """Yields each request's first line, with its document or the `Problem` that kept it from being read."""
    # A pipe cannot be read twice, so only a mark can say that it is not UTF-8.
    text = io.TextIOWrapper(stream, marked_encoding(stream.peek(4)) or "utf-8", errors="replace")
    lines = enumerate(_bounded_lines(text), 1)
    head, is_json_lines = _look_ahead(lines)
    if is_json_lines:
        yield from ((number, _read(line)) for number, line in chain(head, lines) if line.strip())
    elif any(line.strip() for _, line in head):
        yield 1, _read("".join(line for _, line in head))
    else:
        yield 1, Problem("invalid_request", message("the file is empty; give a request as JSON"))


def _bounded_lines(text: IO[str]) -> Iterator[str]:
    """Yields the lines. One past the limit is cut just beyond it, to be refused without being held."""
    while line := text.readline(MAX_REQUEST_BYTES + 1):
        rest = line
        while len(rest) > MAX_REQUEST_BYTES and not rest.endswith("\n"):
            rest = text.readline(MAX_REQUEST_BYTES + 1)
        yield line


def _look_ahead(lines: Iterator[tuple[int, str]]) -> tuple[list[tuple[int, str]], bool]:
    """Gives the lines read to tell the two forms apart, and whether the file is JSON Lines."""
    head: list[tuple[int, str]] = []
    size, started = 0, False
    for number, line in lines:
        head.append((number, line))
        if not started and line.strip():
            started = True
            if len(line) > MAX_REQUEST_BYTES or not isinstance(_read(line), Problem):
                return head, True
        size += len(line)
        if size > MAX_REQUEST_BYTES:
            break
    # The first line is no request: it opens a longer document, or it is a bad line among good ones.
    if not isinstance(_read("".join(line for _, line in head)), Problem):
        return head, False
    filled = [line for _, line in head if line.strip()]
    return head, len(filled) > 1 and any(
        line.startswith("{") and line.rstrip().endswith("}") for line in filled[1:]
    )


def _read(text: str) -> Any:
    try:
        return read_json(text)
    except Problem as problem:
        return problem
