"""Results. One class is what a use case returns, a store keeps, a route serves and the API documents."""

from datetime import datetime
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field
from pydantic_core import core_schema

from yakkan.core.calendar import Month
from yakkan.core.codec import MONTH_SCHEMA, Codec
from yakkan.core.messages import Message, verbatim


class Record(BaseModel):
    """An immutable result. It passes over a stored field that only a later release knows."""

    model_config = ConfigDict(extra="ignore", frozen=True, defer_build=True, serialize_by_alias=True)

    def document(self) -> dict[str, Any]:
        """Gives its fields as JSON has them."""
        return self.model_dump(mode="json")


def is_none(value: object) -> bool:
    """Serves as the `exclude_if` of a field that is left out, rather than null, when it has no value."""
    return value is None


class _MonthText:
    def __get_pydantic_core_schema__(self, source: object, handler: object) -> core_schema.CoreSchema:
        return core_schema.no_info_after_validator_function(Month, core_schema.str_schema())

    def __get_pydantic_json_schema__(self, schema: object, handler: object) -> dict[str, Any]:
        return dict(MONTH_SCHEMA)


def _read_instant(value: datetime | str) -> datetime:
    return value if isinstance(value, datetime) else datetime.fromisoformat(value)


def _read_message(text: str) -> Message:
    return text if isinstance(text, Message) else verbatim(text)


# A plain `str` field would drop the template that a translation needs.
MessageText = Annotated[Message, Codec(_read_message, str, {"type": "string"})]
# An amount in yen as `money.yen_text` writes it.
Amount = Annotated[str, Field(json_schema_extra={"pattern": r"^-?[0-9]+\.[0-9]{2,}$"})]
MonthText = Annotated[Month, _MonthText()]
# Written with +00:00, where pydantic would write Z.
Instant = Annotated[
    datetime, Codec(_read_instant, datetime.isoformat, {"type": "string", "format": "date-time"})
]


class Line(Record):
    """One amount, with its authority and its arithmetic."""

    code: str = Field(description="What kind of amount it is. Programs branch on this.")
    label: str = Field(description="What the customer reads, in Japanese.")
    amount: Amount = Field(description="In yen, to the sen.")
    clause: str = Field(description="The provision, numbered as the terms number it.")
    working: str = Field(description="The arithmetic, such as `120 kWh × 30.27`.")
