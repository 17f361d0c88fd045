"""The field types that requests and terms files share, and how their errors are reported."""

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime
from typing import Annotated, Any, Literal, TypeVar, get_args
from unicodedata import category

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    Strict,
    StringConstraints,
    ValidationError,
)
from pydantic_core import ErrorDetails

from yakkan.core.calendar import FIRST_YEAR, JAPAN, LAST_YEAR, Month
from yakkan.core.codec import MONTH_SCHEMA, Codec
from yakkan.core.exact import Exact, number_text, read_number
from yakkan.core.messages import Message, cause_of, joined, message, verbatim
from yakkan.core.money import SEN_PER_YEN, Sen, Yen, yen_text
from yakkan.core.problems import FieldError, Problem

MAX_QUANTITY = 10**10
MAX_PRICE_YEN = 10**9
MAX_ERRORS_REPORTED = 20

Area = Literal[
    "hokkaido", "tohoku", "tokyo", "chubu", "hokuriku", "kansai", "chugoku", "shikoku", "kyushu", "okinawa"
]
AREAS: tuple[Area, ...] = get_args(Area)
AREA_NAMES: dict[Area, str] = {
    "hokkaido": "北海道",
    "tohoku": "東北",
    "tokyo": "東京",
    "chubu": "中部",
    "hokuriku": "北陸",
    "kansai": "関西",
    "chugoku": "中国",
    "shikoku": "四国",
    "kyushu": "九州",
    "okinawa": "沖縄",
}
Location = tuple[str | int, ...]  # The steps from a document's root to one of its values.
Payment = Literal["direct_debit", "slip", "card", "transfer"]
SUPPLY_POINT = re.compile(r"(?:0[1-9]|10)[0-9]{20}")  # The first two digits number the area.
SizeUnit = Literal["amperes", "kva", "kw"]
SIZE_SYMBOLS: dict[SizeUnit, str] = {"amperes": "A", "kva": "kVA", "kw": "kW"}


class Model(BaseModel):
    """A request or rule. It refuses unknown fields, and builds its validator on first use to start fast."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, serialize_by_alias=True)


def bounded(low: int, high: int, *, above: bool = False, scale: int = 1) -> Callable[[object], Exact]:
    """Makes a reader of exact numbers from `low` (or from just `above` it) to `high`, times `scale`."""
    least, most = low * scale, high * scale

    def read(value: object) -> Exact:
        number = read_number(value, scale)
        if above and not least < number <= most:
            raise ValueError(message("must be above {low} and at most {high:,}", low=low, high=high))
        if not least <= number <= most:
            raise ValueError(message("must be from {low:,} to {high:,}", low=low, high=high))
        return number

    return read


def bounded_yen(low: int, high: int) -> Callable[[object], Sen]:
    """Makes a reader of amounts that are written in yen, from `low` to `high`."""
    read = bounded(low, high, scale=SEN_PER_YEN)
    return lambda value: Sen(read(value))


def check_forward(start: date, until: date) -> None:
    """Raises `ValueError` unless a model's `until` is after its `from`."""
    if until <= start:
        raise ValueError(message("until must be after from"))


def whole(low: int, high: int) -> Callable[[object], int]:
    read_bounded = bounded(low, high)

    def read(value: object) -> int:
        number = read_bounded(value)
        if not isinstance(number, int):
            raise ValueError(message("must be a whole number"))
        return number

    return read


_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_HALF_HOUR = re.compile(r"([0-9-]{10})[T ]([01][0-9]|2[0-3]):([03]0)(?::00)?(?:\+09:00)?")


def read_day(value: object) -> date:
    if type(value) is str and _ISO_DATE.fullmatch(value):
        try:
            value = date.fromisoformat(value)
        except ValueError:
            raise ValueError(message("{text} is not a day of the calendar", text=value)) from None
    if type(value) is not date or not FIRST_YEAR <= value.year <= LAST_YEAR:
        raise ValueError(
            message(
                "must be a date such as 2025-05-12, from {first} to {last}", first=FIRST_YEAR, last=LAST_YEAR
            )
        )
    return value


def _read_half_hour(value: object) -> datetime:
    match = _HALF_HOUR.fullmatch(value) if isinstance(value, str) else None
    if match is None:
        raise ValueError(
            message("must be a time in Japan on the hour or half hour, such as 2025-08-05T09:30")
        )
    day = read_day(match[1])
    return datetime(day.year, day.month, day.day, int(match[2]), int(match[3]), tzinfo=JAPAN)


def _read_supply_point(value: object) -> str:
    if not isinstance(value, str) or not SUPPLY_POINT.fullmatch(value):
        raise ValueError(
            message("must be the 22 digits of a supply point number, in a string, starting 01 to 10")
        )
    return value


def area_of(supply_point: str) -> Area:
    """Gives the area that a supply point's first two digits number."""
    return AREAS[int(supply_point[:2]) - 1]


def _one_line(text: str) -> str:
    if not text.isprintable() and any(category(character) in ("Cc", "Cs") for character in text):
        raise ValueError(message("must be one line, with no control characters"))
    return text


NUMBER_SCHEMA: dict[str, Any] = {
    "anyOf": [{"type": "number"}, {"type": "string", "pattern": r"^[+-]?[0-9]+(\.[0-9]+)?$"}]
}


def number(read: Callable[[object], Exact]) -> Codec:
    return Codec(read, number_text, NUMBER_SCHEMA)


read_quantity = bounded(0, MAX_QUANTITY)
read_price = bounded_yen(0, MAX_PRICE_YEN)
read_signed_price = bounded_yen(-MAX_PRICE_YEN, MAX_PRICE_YEN)

Quantity = Annotated[Exact, number(read_quantity)]
Size = Annotated[Exact, number(bounded(0, 10**7, above=True))]
Percent = Annotated[Exact, number(bounded(0, 100))]
Ratio = Annotated[Exact, number(bounded(0, 1))]
Count = Annotated[int, Codec(whole(0, 10**6), int, NUMBER_SCHEMA)]
SomeDays = Annotated[Count, Field(ge=1)]
WholeYen = Annotated[Yen, Codec(whole(0, 10**13), int, NUMBER_SCHEMA)]
SignedYen = Annotated[Yen, Codec(whole(-(10**12), 10**12), int, NUMBER_SCHEMA)]

# Written in yen, held in sen.
Price = Annotated[Sen, Codec(read_price, yen_text, NUMBER_SCHEMA)]
SignedPrice = Annotated[Sen, Codec(read_signed_price, yen_text, NUMBER_SCHEMA)]

Day = Annotated[date, Codec(read_day, date.isoformat, {"type": "string", "format": "date"})]
HalfHourMark = Annotated[
    datetime,
    Codec(
        _read_half_hour,
        lambda time: f"{time:%Y-%m-%dT%H:%M}",
        {"type": "string", "pattern": "^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[03]0$"},
    ),
]
YearMonth = Annotated[Month, Codec(Month.parse, str, MONTH_SCHEMA)]
Flag = Annotated[bool, Strict()]
Name = Annotated[str, StringConstraints(pattern=r"^[a-z][a-z0-9_-]*$", max_length=64)]
Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=500)]
OneLine = Annotated[Text, AfterValidator(_one_line)]
SupplyPoint = Annotated[
    str,
    Codec(_read_supply_point, str, {"type": "string", "pattern": f"^{SUPPLY_POINT.pattern}$"}),
]

ModelT = TypeVar("ModelT", bound=BaseModel)


def parse(model: type[ModelT], document: object) -> ModelT:
    """Reads a document as that model. Raises a `Problem` that names each field that is wrong."""
    try:
        return model.model_validate(document)
    except ValidationError as error:
        found = error.errors(include_url=False, include_input=False)
        errors = [FieldError(field_path(e["loc"]), error_detail(e)) for e in found[:MAX_ERRORS_REPORTED]]
        detail = joined("; ", (joined(": ", filter(None, each)) for each in errors))
        raise Problem("invalid_request", detail, errors) from None


def field_path(location: Sequence[int | str]) -> str:
    steps = (
        f"[{step}]" if isinstance(step, int) else f".{step[:80]}" for step in location if step != "[key]"
    )
    return "".join(steps).lstrip(".")


def error_detail(error: ErrorDetails) -> Message:
    """Says one of pydantic's errors in our own words."""
    facts = error.get("ctx", {})
    match error["type"]:
        case "value_error":
            return cause_of(facts["error"])
        case "missing":
            return message("is required")
        case "extra_forbidden":
            return message("is not a known field; check its spelling")
        case "model_type" | "dict_type" | "model_attributes_type":
            return message("must be an object with named fields")
        case "tuple_type":
            return message("must be a list")
        case "string_type":
            return message("must be a valid string")
        case "bool_type":
            return message("must be true or false")
        case "literal_error":
            return message("must be {choices}", choices=facts["expected"])
        case "union_tag_invalid":
            return message("kind must be one of {choices}", choices=facts["expected_tags"])
        case "union_tag_not_found":
            return message("kind is required")
        case "string_pattern_mismatch" if facts["pattern"].startswith("^[a-z]"):
            return message("must be lower-case letters, digits, - and _, starting with a letter")
        case "string_pattern_mismatch":
            return message("must match {pattern}", pattern=facts["pattern"])
        case "string_too_short":
            return message("is empty")
        case "string_too_long":
            return message("may have at most {most} characters", most=facts["max_length"])
        case "too_short":
            return message("is empty; it needs at least one entry")
        case "too_long":
            return message("may have at most {most} entries", most=facts["max_length"])
        case "greater_than_equal":
            return message("must be at least {least}", least=facts["ge"])
        case "less_than_equal":
            return message("must be at most {most}", most=facts["le"])
    return verbatim(error["msg"])
