"""Eligibility, late interest, questions about a contract, and estimates."""

from typing import NotRequired

from typing_extensions import TypedDict

from infra.openapi.answers.values import Citation, Date, Line
from yakkan.comparison.result import CheckMade
from yakkan.core.fields import SizeUnit
from yakkan.eligibility.verdict import Verdict


class PlanCheck(CheckMade):
    """`reason` is for the customer. A `note` does not bear on the verdict."""

    plan: str


class PlanVerdict(TypedDict):
    plan: str
    plan_name: str
    verdict: Verdict
    size: dict[SizeUnit, str] | None
    missing: list[str]


class Eligibility(Citation):
    """`verdict` is the best of the plans'. `missing` names the facts that would settle a `review`."""

    verdict: Verdict
    eligible_plans: list[str]
    missing: list[str]
    plans: list[PlanVerdict]
    checks: list[PlanCheck]


class _Owed(TypedDict):
    days: int
    principal: int
    interest: int
    fees: int
    unpaid: int
    clause: str
    working: str


class LateBill(_Owed):
    id: str | None
    terms_version: Date
    due_date: Date
    due_date_clause: str | None
    principal_working: str


class InterestLine(Line):
    """`bill` counts `bills` from 0. Only a line of interest has days and a `balance`."""

    bill: int
    first_day: NotRequired[Date]
    last_day: NotRequired[Date]
    days: NotRequired[int]
    balance: NotRequired[int]


class LateInterest(Citation, _Owed):
    """The figures are sums over `bills`. `total` is `interest` and `fees`."""

    total: int
    overpaid: int
    due_date: Date | None
    bills: list[LateBill]
    lines: list[InterestLine]


class ContractDate(TypedDict):
    date: Date
    label: str
    clause: str
    working: str


class ContractNote(TypedDict):
    code: str
    clause: str
    text: str


class ContractAnswer(Citation):
    question: str
    dates: dict[str, ContractDate]
    total: int
    lines: list[Line]
    notes: list[ContractNote]


class EvenSpread(TypedDict):
    count: int
    clause: str
    working: str


class Estimate(Citation):
    method: str
    days: int
    kwh: int
    clause: str
    working: str
    half_hours: EvenSpread | None
