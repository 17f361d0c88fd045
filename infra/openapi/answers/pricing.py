"""Bills, and the terms that they are priced under."""

from typing import Literal

from typing_extensions import TypedDict

from infra.openapi.answers.values import Amount, Citation, Date, Line, Month
from yakkan.core.fields import Area, SizeUnit


class BilledDays(TypedDict):
    first_day: Date
    last_day: Date
    days: int


class Demand(TypedDict):
    """`next_history` is the next bill's `demand_history`, where contract power is measured."""

    max_kw: int
    contract_kw: int | str
    backup_max_kw: int | None
    next_history: list[int] | None


class RateUsed(TypedDict):
    """One that the request gave has no `revision`."""

    name: str
    month: Month
    value: Amount
    origin: str
    series: str
    revision: int | None


class BillNote(TypedDict):
    code: str
    text: str


class Bill(Citation):
    """`charge` includes `levy`. `total` is `charge` and `fees`, includes `tax`, and is the sum of `lines`."""

    plan: str
    plan_name: str
    bill_month: Month
    billed: BilledDays
    kwh: int
    levy: int
    charge: int
    fees: int
    total: int
    tax: int
    due_date: Date | None
    due_date_clause: str | None
    demand: Demand | None
    lines: list[Line]
    rates: list[RateUsed]
    notes: list[BillNote]


class PlanSize(TypedDict):
    """`field` is where a request's `contract` gives the size."""

    field: SizeUnit
    required: bool
    choices: list[int] | None
    at_least: str | None
    below: str | None


class PlanOffered(TypedDict):
    """`contract_prices` and `unit_prices` are the names that a request may give, and hold no prices."""

    id: str
    name: str
    clause: str
    voltage: Literal["low", "high", "extra_high"]
    size: PlanSize | None
    options: list[str]
    contract_prices: list[str]
    unit_prices: list[str]


class TermsVersion(TypedDict):
    effective: Date
    revision: int


class Terms(TypedDict):
    """The plans are those of the newest version."""

    id: str
    retailer: str
    title: str
    areas: list[Area]
    versions: list[TermsVersion]
    plans: list[PlanOffered]


class AllTerms(TypedDict):
    terms: list[Terms]
