"""Unit prices and their inputs. A partner's shapes lack the confidential fields, and are closed."""

from typing import Literal, NotRequired

from pydantic import ConfigDict, TypeAdapter, with_config
from typing_extensions import TypedDict

from infra.openapi.answers.values import Amount, Date, Instant, Month, Window
from yakkan.core.fields import Area
from yakkan.rates.definitions import MonthMeaning
from yakkan.rates.use_cases.publication import Outcome


class InputUsed(TypedDict):
    input: str
    revision: int
    figures: dict[str, str]
    origin: str


class RateRevision(TypedDict):
    """`value` is in yen a kWh. One that was stated, not worked out, has no `working`."""

    value: Amount
    revision: int
    origin: str
    programme: str | None
    published_at: Instant
    clause: str | None
    terms_version: Date | None
    window: Window | None
    inputs: list[InputUsed]
    import_prices: dict[str, int] | None
    average_fuel_price: int | None
    working: list[str]


class ConfidentialWorking(TypedDict):
    inputs: list[InputUsed]
    working: list[str]


class OperatorRateRevision(RateRevision):
    reason: str | None
    signed_by: str | None
    confidential: ConfidentialWorking | None


class _Change(TypedDict):
    month: Month
    previous: Amount | None
    change: Amount | None


class RateMonth(_Change, RateRevision):
    """The current revision, and its change from the month before."""

    earlier_revisions: list[RateRevision]


class OperatorRateMonth(_Change, OperatorRateRevision):
    earlier_revisions: list[OperatorRateRevision]


class _Series(TypedDict):
    series: str
    name: str
    label: str
    kind: str
    clause: str | None
    area: Area | None
    plan: str | None
    plan_name: str | None
    transitional: bool
    month_of: MonthMeaning
    unpublished: list[Month]


class RateSeries(_Series):
    months: list[RateMonth]


class OperatorRateSeries(_Series):
    months: list[OperatorRateMonth]


class _Owner(TypedDict):
    terms: str
    retailer: str
    title: str


class Rates(_Owner):
    units: list[RateSeries]


class OperatorRates(_Owner):
    units: list[OperatorRateSeries]


class FuelUnit(TypedDict):
    name: str
    series: str
    label: str
    transitional: bool
    value: Amount
    average_fuel_price: int
    window: Window
    clause: str
    working: list[str]


@with_config(ConfigDict(json_schema_extra={"additionalProperties": TypeAdapter(Amount).json_schema()}))
class Adjustment(TypedDict):
    """Each unit price also stands under the name that its terms give it, as `fuel` and `island` do."""

    fuel: NotRequired[Amount]
    island: NotRequired[Amount]
    terms: str
    retailer: str
    terms_version: Date
    month: Month
    average_fuel_price: int
    window: Window
    units: list[FuelUnit]
    doubts: list[str]


class InputOutcome(TypedDict):
    """One that is `held` has its `doubts`, and the `id` by which to confirm or discard it."""

    input: str
    outcome: Literal["added", "corrected", "unchanged", "held", "confirmed", "discarded"]
    id: NotRequired[str]
    doubts: NotRequired[list[str]]


class InputOutcomes(TypedDict):
    dry_run: bool
    inputs: list[InputOutcome]


class StoredInput(TypedDict):
    id: str
    input: str
    state: Literal["accepted", "held", "discarded", "superseded"]
    figures: dict[str, str]
    origin: str
    doubts: list[str]
    reason: str | None
    signed_by: str | None
    given_at: Instant


class StoredInputs(TypedDict):
    inputs: list[StoredInput]


class SettledUnit(TypedDict):
    """`calculated` is what the inputs now give, where that is not the published `value`."""

    series: str
    month: Month
    outcome: Literal["published", "corrected", "unchanged", "differs", "stated"]
    value: Amount
    revision: int
    calculated: NotRequired[Amount]


class WaitingUnit(TypedDict):
    """Any one list of inputs in `waits_for` is enough."""

    series: str
    month: Month
    outcome: Literal["waiting"]
    waits_for: list[list[str]]
    due: Date
    overdue: bool


class HeldInput(TypedDict):
    id: str
    doubts: list[str]


class Publication(TypedDict):
    dry_run: bool
    counts: dict[Outcome, int]
    units: list[SettledUnit | WaitingUnit]
    held: list[HeldInput]
    unknown_watched_terms: list[str]
