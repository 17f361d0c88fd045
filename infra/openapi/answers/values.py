"""Values and parts that several answers share."""

from typing import Annotated

from pydantic import Field, WithJsonSchema
from typing_extensions import TypedDict

from yakkan.core.fields import MONTH_SCHEMA

Amount = Annotated[str, Field(pattern=r"^-?[0-9]+\.[0-9]{2,}$")]
Date = Annotated[str, WithJsonSchema({"type": "string", "format": "date"})]
Instant = Annotated[str, WithJsonSchema({"type": "string", "format": "date-time"})]
Month = Annotated[str, WithJsonSchema(MONTH_SCHEMA)]


class Citation(TypedDict):
    terms: str
    terms_version: Date
    terms_revision: int
    retailer: str


class Line(TypedDict):
    """`amount` is in yen. `clause` is numbered as in the terms, and `working` shows the arithmetic."""

    code: str
    label: str
    amount: Amount
    clause: str
    working: str


class Window(TypedDict):
    """The months whose figures are averaged."""

    first: Month
    last: Month


class FieldFault(TypedDict):
    field: str
    detail: str


class Problem(TypedDict):
    """RFC 9457. Branch on `code`. `detail` says what to change, and `errors` lists the fields at fault."""

    type: str
    title: str
    status: int
    code: str
    detail: str
    errors: list[FieldFault]
