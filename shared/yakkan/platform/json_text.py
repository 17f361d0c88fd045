"""JSON in and out, with no number passing through a float."""

import json
from decimal import Decimal, InvalidOperation
from typing import Any, NoReturn

from pydantic_core import to_json

from yakkan.core.problems import Problem

MAX_REQUEST_BYTES = 2 * 1024 * 1024


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) != len(pairs):
        seen: set[str] = set()
        for name, _ in pairs:
            if name in seen:
                raise Problem.at(name[:80], "is given twice; keep one")
            seen.add(name)
    return fields


def _constant(name: str) -> NoReturn:
    raise Problem("invalid_request", f"{name} is not a JSON number")


_decode = json.JSONDecoder(parse_float=Decimal, parse_constant=_constant, object_pairs_hook=_object).decode


def too_large() -> Problem:
    return Problem("too_large", f"a request may be at most {MAX_REQUEST_BYTES:,} bytes")


def read_json(text: str) -> Any:
    """One request. Numbers with a fraction become `Decimal`; any fault is a `Problem`."""
    # A character is at most 4 bytes, so most requests need no encoding to be measured.
    if len(text) * 4 > MAX_REQUEST_BYTES and len(text.encode("utf-8", "replace")) > MAX_REQUEST_BYTES:
        raise too_large()
    try:
        return _decode(text.removeprefix("\ufeff"))
    except json.JSONDecodeError as error:
        detail = f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}"
    except RecursionError:
        detail = "the JSON is nested too deeply"
    except (ValueError, InvalidOperation):
        detail = "the JSON holds a number with too many digits"
    raise Problem("invalid_request", detail)


def write_json(document: object) -> str:
    return to_json(document, by_alias=True).decode()
