"""A job: one supply point and period to bill."""

import json
from datetime import date
from hashlib import sha256
from typing import Annotated, Any

from pydantic import Field

from yakkan.billing.invoice import Extra, OneLine
from yakkan.core.calendar import Span
from yakkan.core.fields import SUPPLY_POINT, Codec, Flag, Model, Text
from yakkan.pricing.request import PriceRequest

JOB_FORMAT = 1

_NOT_CONTENT = ("format", "note", "correction")
_sorted_json = json.JSONEncoder(sort_keys=True, check_circular=False).encode


def _read_supply_point(value: object) -> str:
    if not isinstance(value, str) or not SUPPLY_POINT.fullmatch(value):
        raise ValueError("must be the 22 digits of a supply point number, in a string, starting 01 to 10")
    return value


def _read_format(value: object) -> int:
    if type(value) is not int or value != JOB_FORMAT:
        raise ValueError(f"must be {JOB_FORMAT}; a later format needs a later yakkan")
    return value


SupplyPoint = Annotated[
    str,
    Codec(_read_supply_point, str, {"type": "string", "pattern": f"^{SUPPLY_POINT.pattern}$"}),
]
Format = Annotated[int, Codec(_read_format, int, {"const": JOB_FORMAT})]


class Job(Model):
    format: Format
    supply_point: SupplyPoint
    request: PriceRequest
    name: OneLine | None = Field(None, description="Whom the statement is made out to.")
    customer_number: OneLine | None = None
    address: OneLine | None = None
    note: Text | None = Field(None, description="Kept with the bill, and never shown to the customer.")
    extras: tuple[Extra, ...] = Field((), max_length=50)
    carry_over: Flag = Field(False, description="Add what corrections of this customer's bills left owing.")
    correction: OneLine | None = Field(None, description="Why this replaces the bill for these days.")

    @property
    def days(self) -> Span:
        """The days billed. Two tenants of one site may share a metering period, but never a day."""
        period, contract = self.request.period, self.request.contract
        supplied = Span(contract.supply_start or date.min, contract.supply_end or date.max)
        return Span(period.previous_reading, period.reading).overlap(supplied)

    @property
    def customer(self) -> str:
        """Tells one tenant from the next. Spaces in a name are typed in many ways."""
        return digest(self.customer_number or "".join((self.name or "").split()))

    def document(self) -> dict[str, Any]:
        """Written afresh, so that 350 and "350.0" are the same job."""
        return self.model_dump(mode="json", exclude_defaults=True)


def digest(document: object) -> str:
    return sha256(_sorted_json(document).encode()).hexdigest()[:24]


def content_of(document: dict[str, Any]) -> str:
    """The same for two jobs that ask for the same bill."""
    return digest({name: value for name, value in document.items() if name not in _NOT_CONTENT})


def grouped(supply_point: str) -> str:
    """As it is printed, 2-4-4-4-4-4, which a spreadsheet also keeps as text."""
    return "-".join([supply_point[:2], *(supply_point[at : at + 4] for at in range(2, 22, 4))])
