"""pydantic's errors as an author of terms would put them, at places that exist in the file."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from difflib import get_close_matches
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from yakkan.core.fields import Location, error_detail
from yakkan.core.messages import Message, message
from yakkan.terms.errors import PlacedError, TermsErrors, under

_SECTION = message("must be a section of `name: value` lines, with a space after each colon")
# By pydantic's type of error, where YAML needs other words than a request does.
_WORDING = {
    "model_type": _SECTION,
    "dict_type": _SECTION,
    "model_attributes_type": _SECTION,
    "tuple_type": message("must be a list: [a, b], or lines that each start with `- `"),
    "string_type": message("must be text; put it in quotes"),
}
_COMMA = message("a comma within {{ }} ends a value; write numbers without commas")
_MOST_QUOTED = 60
_MOST_SUGGESTIONS = 200  # Each takes a while, and aliases can repeat one error thousands of times.


def plain_errors(error: ValidationError, root: type[BaseModel]) -> list[PlacedError]:
    """Rewords each error of validating a `root`, and gives its place in the file."""
    errors = error.errors(include_url=False)
    # pydantic counts only the valid items of a list, and so calls a list of invalid ones too short.
    errors = [each for each in errors if not (each["type"] == "too_short" and each["input"])]
    errors = [
        e for e in errors if not (e["loc"][-1:] == ("[key]",) and _is_after_comma(e["input"]))
    ] or errors
    meant = {}
    for each in [each for each in errors if each["type"] == "extra_forbidden"][:_MOST_SUGGESTIONS]:
        *parent, key = each["loc"]
        if close := _closest(str(key), _keys(_follow(root, tuple(parent))[1])):
            meant[each["loc"]] = close
    misspelt = {(*loc[:-1], close) for loc, close in meant.items()}
    return [
        placed
        for each in errors
        if not (each["type"] == "missing" and each["loc"] in misspelt)
        for placed in _errors(each, root, meant.get(each["loc"]))
    ]


def did_you_mean(word: str, known: Collection[str], otherwise: Message | None = None) -> Message:
    """Suggests the known word that is closest, or else says `otherwise`, or else lists them all."""
    if close := _closest(word, known):
        return message("did you mean {word}?", word=close)
    return otherwise or message("it can be {choices}", choices=", ".join(known))


def _closest(word: str, known: Collection[str]) -> str | None:
    typed = unicodedata.normalize("NFKC", word[:_MOST_QUOTED]).strip().lower()
    transposed = [each for each in known if sorted(each) == sorted(typed)]
    return next(iter(transposed or get_close_matches(typed, known, 1, cutoff=0.7)), None)


def _errors(error: ErrorDetails, root: type[BaseModel], meant: str | None) -> Iterator[PlacedError]:
    (at, wanted), kind = _follow(root, error["loc"]), error["type"]
    given, context = error["input"], error.get("ctx", {})
    if isinstance(cause := context.get("error"), TermsErrors):
        yield from under(at, cause.errors)
    elif kind == "extra_forbidden":
        yield at, _unknown_key(str(at[-1]), given, meant, _keys(_follow(root, error["loc"][:-1])[1]))
    elif kind == "missing" and at[-1] == "clause":
        yield at, message("is missing; every rule names the provision that it comes from")
    elif kind == "missing":
        yield at, message("is missing")
    elif kind == "union_tag_not_found" and isinstance(given, dict):
        yield (*at, "kind"), message("is missing; it can be {kinds}", kinds=", ".join(_kinds(wanted)))
    elif kind == "union_tag_invalid":
        tag = context["tag"][:_MOST_QUOTED]
        yield (
            (*at, "kind"),
            message(
                "{kind} is not a known kind; {advice}", kind=tag, advice=did_you_mean(tag, _kinds(wanted))
            ),
        )
    elif given is None:
        yield at, _COMMA if at and _is_after_comma(at[-1]) else message("has no value")
    elif kind == "literal_error" and get_origin(wanted) is Literal and isinstance(given, str):
        word = given[:_MOST_QUOTED]
        yield (
            at,
            message(
                "{word} is not known here; {advice}", word=word, advice=did_you_mean(word, get_args(wanted))
            ),
        )
    else:
        detail = _WORDING.get(kind) or error_detail(error)
        is_quotable = isinstance(given, str) and 0 < len(given) <= _MOST_QUOTED and given not in detail
        yield (
            at,
            message("{cause} (it is {given})", cause=detail, given=" ".join(given.split()))
            if is_quotable
            else detail,
        )


def _is_after_comma(key: object) -> bool:
    """Tells whether a key is the tail of a number: YAML reads `{price: 1,166.00}` as having a key 166.00."""
    return isinstance(key, str) and bool(re.match(r"[0-9]{3}\b", key))


def _unknown_key(key: str, value: object, meant: str | None, known: Collection[str]) -> Message:
    if value is None and _is_after_comma(key):
        return _COMMA
    if re.search("[:：]", key):
        return message("a name needs an ordinary colon and then a space")
    if key != key.strip():
        return message("has a full-width space; indent with ordinary ones")
    if meant:
        return message("is not a known key; did you mean {key}?", key=meant)
    return message("is not a known key; here there are {keys}", keys=", ".join(known))


def _follow(root: type[BaseModel], loc: Location) -> tuple[Location, Any]:
    """Gives the place without the kinds that pydantic puts in it, and the type that belongs there."""
    at: list[str | int] = []
    wanted: Any = root
    for step in loc:
        if step in (kinds := _kinds(wanted)):
            wanted = kinds[str(step)]
        elif step != "[key]":
            at.append(step)
            if get_origin(wanted) in (tuple, dict):
                wanted = _bare(get_args(wanted)[get_origin(wanted) is dict])
            else:
                wanted = _bare(_keys(wanted).get(str(step)))
    return tuple(at), wanted


def _bare(annotation: Any) -> Any:
    """Strips a type of `Annotated` and `| None`."""
    arguments = get_args(annotation)
    is_optional = get_origin(annotation) in (Union, UnionType) and arguments[1:] == (type(None),)
    return _bare(arguments[0]) if is_optional or get_origin(annotation) is Annotated else annotation


def _keys(model: Any) -> dict[str, Any]:
    fields = getattr(model, "model_fields", {})
    return {field.alias or name: field.annotation for name, field in fields.items()}


def _kinds(union: Any) -> dict[str, Any]:
    members = get_args(union) if get_origin(union) in (Union, UnionType) else ()
    return {get_args(_keys(each)["kind"])[0]: each for each in members if "kind" in _keys(each)}
