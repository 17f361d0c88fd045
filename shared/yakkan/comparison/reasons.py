"""Why a plan is not ranked, or a month not priced."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from yakkan.core.calendar import Month

ReasonCode = Literal[
    "ineligible",
    "other_size_unit",
    "fact_missing",
    "rate_not_published",
    "no_terms_in_force",
    "not_priceable",
    "other_months",
]


class Reason(NamedTuple):
    """`text` is for the customer, and `detail` for the programmer. `field` is what to give or change."""

    code: ReasonCode
    text: str
    detail: str
    field: str | None = None
    clause: str | None = None


# Each reason with the months that it holds for. With none, it holds whatever the month.
Reasons = dict[Reason, list[Month]]


def always(reasons: Iterable[Reason]) -> Reasons:
    return {reason: [] for reason in reasons}


def fact_missing(field: str, fact: str, detail: str = "is required") -> Reason:
    return Reason("fact_missing", f"{fact}が分からないため、試算できません。", f"{field}: {detail}", field)
