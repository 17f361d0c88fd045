"""Ranks quotes, and writes the answer."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING, cast

from yakkan.comparison.assumptions import Assumption
from yakkan.comparison.months import UsedMonths
from yakkan.comparison.quotes import Quote
from yakkan.comparison.reasons import Reason, Reasons
from yakkan.comparison.request import ComparisonRequest
from yakkan.core.calendar import Month, Span
from yakkan.core.exact import round_half_up
from yakkan.core.money import yen_text

if TYPE_CHECKING:
    from yakkan.comparison import result as shape

_OTHER_MONTHS = Reason(
    "other_months",
    "試算できない月があるため、いまの電気代の合計とは比べられません。",
    "current.total includes months that are not compared; give current.months, or an assumption",
    "current.months",
)


def comparison_document(
    request: ComparisonRequest,
    usage: UsedMonths,
    on: date,
    fitting: Sequence[Quote],
    unfit: Sequence[Quote],
    present: Quote | None,
) -> shape.Comparison:
    """The plan that prices the most months, or else the latest, sets those on which all are ranked."""
    months = max(([*quote.priced] for quote in fitting), key=lambda each: (len(each), each), default=[])
    ranked = sorted((quote for quote in fitting if quote.covers(months)), key=lambda q: q.total(months))
    totals = [quote.total(months) for quote in ranked]
    current = _paid_now(request, usage, months, present)
    paid = current["total"] if current else None
    paid_by_month = {each["month"]: each["total"] for each in current["months"]} if current else {}
    return {
        "on": on.isoformat(),
        "months": [
            {
                "month": str(used.month),
                **_days(used.span),
                "kwh": round_half_up(used.kwh),
                "compared": used.month in months,
            }
            for used in usage.months
        ],
        "left_over": [_days(span) for span in usage.left_over()],
        "current": current,
        "ranking": [
            {
                "rank": totals.index(total) + 1,
                "total": total,
                "saving": None if paid is None else paid - total,
                "assumed": any(quote.priced[month].assumptions for month in months),
                **_fitting(quote),
                "months": _bills(quote, months, paid_by_month, index < request.itemised),
            }
            for index, (quote, total) in enumerate(zip(ranked, totals, strict=True))
        ],
        "unpriced": [_fitting(quote) for quote in fitting if not quote.covers(months)],
        "ineligible": [_listed(quote) for quote in unfit],
    }


def _paid_now(
    request: ComparisonRequest, usage: UsedMonths, months: Sequence[Month], present: Quote | None
) -> shape.PaidNow | None:
    if request.current is None:
        return None
    paid: shape.PaidNow = {"total": None, "plan": None, "months": [], "reasons": []}
    if present:
        paid["plan"] = _listed(present)
        if present.covers(months):
            paid["months"] = _bills(present, months, {}, request.itemised > 0)
        else:
            paid["reasons"] = _reasons(present.reasons)
    elif by_month := request.current.months:
        paid["months"] = [
            {"month": str(month), "total": by_month[month], "saving": None, "assumptions": [], "bill": None}
            for month in months
        ]
    elif left_out := [used.month for used in usage.months if used.month not in months]:
        paid["reasons"] = _reasons({_OTHER_MONTHS: left_out})
    else:
        paid["total"] = request.current.total
    if paid["months"]:
        paid["total"] = sum(each["total"] for each in paid["months"])
    return paid


def _days(span: Span) -> shape.Days:
    return {"first_day": span.start.isoformat(), "last_day": span.last_day.isoformat()}


def _listed(quote: Quote) -> shape.ListedPlan:
    terms, plan = quote.verdict.terms, quote.verdict.plan
    names = {"plan": plan, "plan_name": terms.plans[plan].name, "label": quote.label}
    return cast("shape.ListedPlan", {**terms.citation(), **names, "reasons": _reasons(quote.reasons)})


def _fitting(quote: Quote) -> shape.FittingPlan:
    checks = [check.document() for check in quote.verdict.checks]
    return cast("shape.FittingPlan", {**_listed(quote), **quote.verdict.summary(), "checks": checks})


def _reasons(reasons: Reasons) -> list[shape.ReasonGiven]:
    return [
        cast("shape.ReasonGiven", {**reason._asdict(), "months": [*map(str, months)]})
        for reason, months in reasons.items()
    ]


def _bills(
    quote: Quote, months: Sequence[Month], paid: Mapping[str, int], itemised: bool
) -> list[shape.MonthlyBill]:
    return [
        {
            "month": str(month),
            "total": bill.total,
            "saving": paid[month] - bill.total if paid else None,
            "assumptions": [*map(_assumption, assumptions)],
            "bill": bill.document() if itemised else None,
        }
        for month in months
        for bill, assumptions in [quote.priced[month]]
    ]


def _assumption(made: Assumption) -> shape.AssumptionMade:
    return {
        "name": made.name,
        "basis": made.basis,
        "month": str(made.month),
        "value": None if made.value is None else yen_text(made.value),
        "source_month": made.source_month and str(made.source_month),
        "text": made.text,
    }
