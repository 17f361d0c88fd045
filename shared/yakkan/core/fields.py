"""The field types that requests and terms files share, and how their faults are reported."""

import re
from collections.abc import Callable, Sequence
from copy import deepcopy
from datetime import date, datetime
from typing import Annotated, Any, Literal, TypeVar, get_args

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    Strict,
    StringConstraints,
    ValidationError,
)
from pydantic_core import ErrorDetails, core_schema

from yakkan.core.calendar import FIRST_YEAR, JAPAN, LAST_YEAR, Month
from yakkan.core.exact import Exact, number_text, read_number
from yakkan.core.messages import message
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
    """Refuses unknown fields. Validators are built on first use, which keeps start-up short."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, serialize_by_alias=True)


class Codec:
    """Marks a type that is read and written by functions of ours, with the JSON Schema of its spelling.

    `PlainValidator` would also build a schema for the type itself, which took a fifth of start-up.
    """

    def __init__(
        self, read: Callable[[Any], object], write: Callable[[Any], object], schema: dict[str, Any]
    ) -> None:
        self._read, self._write, self._schema = read, write, schema

    def __get_pydantic_core_schema__(self, source: object, handler: object) -> core_schema.CoreSchema:
        serialization = core_schema.plain_serializer_function_ser_schema(self._write)
        return core_schema.no_info_plain_validator_function(self._read, serialization=serialization)

    def __get_pydantic_json_schema__(self, schema: object, handler: object) -> dict[str, Any]:
        return deepcopy(self._schema)


def bounded(low: int, high: int, *, above: bool = False, scale: int = 1) -> Callable[[object], Exact]:
    """A reader of exact numbers from `low` (or from just `above` it) to `high`, returned times `scale`."""
    message = f"must be above {low} and at most {high:,}" if above else f"must be from {low:,} to {high:,}"
    low, high = low * scale, high * scale

    def read(value: object) -> Exact:
        number = read_number(value, scale)
        if not low <= number <= high or (above and number == low):
            raise ValueError(message)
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
            raise ValueError("must be a whole number")
        return number

    return read


_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_HALF_HOUR = re.compile(r"([0-9-]{10})[T ]([01][0-9]|2[0-3]):([03]0)(?::00)?(?:\+09:00)?")


def read_day(value: object) -> date:
    if type(value) is str and _ISO_DATE.fullmatch(value):
        try:
            value = date.fromisoformat(value)
        except ValueError:
            raise ValueError(f"{value} is not a day of the calendar") from None
    if type(value) is not date or not FIRST_YEAR <= value.year <= LAST_YEAR:
        raise ValueError(f"must be a date such as 2025-05-12, from {FIRST_YEAR} to {LAST_YEAR}")
    return value


def _read_half_hour(value: object) -> datetime:
    match = _HALF_HOUR.fullmatch(value) if isinstance(value, str) else None
    if match is None:
        raise ValueError("must be a time in Japan on the hour or half hour, such as 2025-08-05T09:30")
    day = read_day(match[1])
    return datetime(day.year, day.month, day.day, int(match[2]), int(match[3]), tzinfo=JAPAN)


NUMBER_SCHEMA: dict[str, Any] = {
    "anyOf": [{"type": "number"}, {"type": "string", "pattern": r"^[+-]?[0-9]+(\.[0-9]+)?$"}]
}
MONTH_SCHEMA: dict[str, Any] = {"type": "string", "pattern": "^[0-9]{4}-(0[1-9]|1[0-2])$"}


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

ModelT = TypeVar("ModelT", bound=BaseModel)


def parse(model: type[ModelT], document: object) -> ModelT:
    """The document as that model, or an `invalid_request` problem that names each field at fault."""
    try:
        return model.model_validate(document)
    except ValidationError as error:
        found = error.errors(include_url=False, include_input=False)
        faults = [FieldError(field_path(e["loc"]), error_detail(e)) for e in found[:MAX_ERRORS_REPORTED]]
        detail = "; ".join(f"{f.field}: {f.detail}" if f.field else f.detail for f in faults)
        raise Problem("invalid_request", detail, faults) from None


def field_path(location: Sequence[int | str]) -> str:
    steps = (
        f"[{step}]" if isinstance(step, int) else f".{step[:80]}" for step in location if step != "[key]"
    )
    return "".join(steps).lstrip(".")


_PLAINER = {
    "missing": "is required",
    "extra_forbidden": "is not a known field; check its spelling",
    "model_type": "must be an object with named fields",
    "dict_type": "must be an object with named fields",
    "tuple_type": "must be a list",
    "string_pattern_mismatch": "must be lower-case letters, digits, - and _, starting with a letter",
}


def error_detail(error: ErrorDetails) -> str:
    if error["type"] == "string_pattern_mismatch" and not error["ctx"]["pattern"].startswith("^[a-z]"):
        return f"must match {error['ctx']['pattern']}"
    message = _PLAINER.get(error["type"]) or error["msg"].removeprefix("Value error, ")
    return message.replace("Input should", "must", 1)
