"""JSON in and out, with no number passing through a float."""

import json
from decimal import Decimal, InvalidOperation
from typing import Any, NoReturn

from pydantic_core import to_json

from yakkan.core.messages import message
from yakkan.core.problems import Problem

MAX_REQUEST_BYTES = 2 * 1024 * 1024


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) != len(pairs):
        seen: set[str] = set()
        for name, _ in pairs:
            if name in seen:
                raise Problem.at(name[:80], message("is given twice; keep one"))
            seen.add(name)
    return fields


def _constant(name: str) -> NoReturn:
    raise Problem("invalid_request", message("{name} is not a JSON number", name=name))


_decode = json.JSONDecoder(parse_float=Decimal, parse_constant=_constant, object_pairs_hook=_object).decode


def too_large() -> Problem:
    """Gives the problem of a request that is past the size limit."""
    return Problem("too_large", message("a request may be at most {most:,} bytes", most=MAX_REQUEST_BYTES))


def read_json(text: str) -> Any:
    """Reads one request, or raises a `Problem`. Numbers with a fraction become `Decimal`."""
    if len(text.encode("utf-8", "replace")) > MAX_REQUEST_BYTES:
        raise too_large()
    try:
        return _decode(text.removeprefix("\ufeff"))
    except json.JSONDecodeError as error:
        detail = message(
            "not valid JSON at line {line}, column {column}: {cause}",
            line=error.lineno,
            column=error.colno,
            cause=error.msg,
        )
    except RecursionError:
        detail = message("the JSON is nested too deeply")
    except (ValueError, InvalidOperation):
        detail = message("the JSON holds a number with too many digits")
    raise Problem("invalid_request", detail)


def write_json(document: object) -> str:
    """Writes a record, or plain data, as one line of JSON."""
    return to_json(document, by_alias=True).decode()
