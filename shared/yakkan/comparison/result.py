"""The shape of a comparison, for the type checker and the OpenAPI document. No function imports it."""

from typing import Any

from typing_extensions import TypedDict

from yakkan.comparison.assumptions import Basis
from yakkan.comparison.reasons import ReasonCode
from yakkan.eligibility.verdict import Outcome, Verdict


class Days(TypedDict):
    first_day: str
    last_day: str


class ComparedMonth(Days):
    """A month that is not `compared` is in no total. Each ranked plan's `reasons` say why."""

    month: str
    kwh: int
    compared: bool


class ReasonGiven(TypedDict):
    """`text` is for the customer. `months` is empty where the reason holds whatever the month."""

    code: ReasonCode
    text: str
    detail: str
    field: str | None
    clause: str | None
    months: list[str]


class AssumptionMade(TypedDict):
    """`name` is a unit price's, or `terms`. `source_month` is the month whose value was borrowed."""

    name: str
    basis: Basis
    month: str
    value: str | None
    source_month: str | None
    text: str


class CheckMade(TypedDict):
    rule: str
    outcome: Outcome
    clause: str
    value: str | None
    limit: str | None
    reason: str
    missing: list[str]


class MonthlyBill(TypedDict):
    """`bill` is as `POST /v1/price` gives it, or null past the `itemised` cheapest plans."""

    month: str
    total: int
    saving: int | None
    assumptions: list[AssumptionMade]
    bill: dict[str, Any] | None


class ListedPlan(TypedDict):
    terms: str
    terms_version: str
    terms_revision: int
    retailer: str
    plan: str
    plan_name: str
    label: str | None
    reasons: list[ReasonGiven]


class FittingPlan(ListedPlan):
    verdict: Verdict
    size: dict[str, str] | None
    missing: list[str]
    checks: list[CheckMade]


class RankedPlan(FittingPlan):
    """Equal totals share a rank. A negative `saving` means that the plan costs more."""

    rank: int
    total: int
    saving: int | None
    assumed: bool
    months: list[MonthlyBill]


class PaidNow(TypedDict):
    """`total` is for the compared months, or null with `reasons` if it cannot be known for just those."""

    total: int | None
    plan: ListedPlan | None
    months: list[MonthlyBill]
    reasons: list[ReasonGiven]


class Comparison(TypedDict):
    on: str
    months: list[ComparedMonth]
    left_over: list[Days]
    current: PaidNow | None
    ranking: list[RankedPlan]
    unpriced: list[FittingPlan]
    ineligible: list[ListedPlan]
