"""Everything about a bill that follows from its dates alone."""

from dataclasses import dataclass
from datetime import date

from yakkan.core.calendar import Month, Span
from yakkan.pricing import dates
from yakkan.pricing.proration import days_of_a_month
from yakkan.pricing.request import Contract, Period
from yakkan.terms.model import Terms

_MOST_KEPT = 8192
_kept: dict[tuple[object, ...], "Timing"] = {}


@dataclass(slots=True)
class Timing:
    billed: Span
    bill_month: Month
    due_date: date | None
    due_date_clause: str | None
    transitional: bool
    proration_days: int | None  # The divisor of the day ratio. None bills a whole month.
    proration_days_if_split: int | None


def timing_of(terms: Terms, period: Period, contract: Contract) -> Timing:
    # The tiered benchmark row needs this cache. A model hashes slowly, so the key is its values.
    key = (terms, contract.supply_start, contract.supply_end, contract.payment, *period.__dict__.values())
    timing = _kept.get(key)
    if timing is None:
        if len(_kept) >= _MOST_KEPT:
            _kept.clear()
        timing = _kept[key] = _work_out(terms, period, contract)
    return timing


def _work_out(terms: Terms, period: Period, contract: Contract) -> Timing:
    start, rule = contract.supply_start, terms.transition
    billed = dates.billed_span(period, start, contract.supply_end)
    obligation = dates.obligation_date(terms, period, contract.supply_end)
    due_date, due_date_clause = dates.due_date(terms, period, obligation, contract.payment)
    return Timing(
        billed,
        dates.bill_month(terms, period),
        due_date,
        due_date_clause,
        transitional=rule is not None
        and rule.obligation_first <= obligation <= rule.obligation_last
        and (start is None or start <= rule.supply_started_by),
        proration_days=days_of_a_month(terms.proration, period, billed.days, split=False),
        proration_days_if_split=days_of_a_month(terms.proration, period, billed.days, split=True),
    )
