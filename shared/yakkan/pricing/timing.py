"""Everything about a bill that follows from its dates alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from yakkan.core.calendar import Month, Span
from yakkan.core.fields import Payment
from yakkan.pricing import dates
from yakkan.pricing.exact_bill import Note
from yakkan.pricing.proration import days_of_a_month
from yakkan.pricing.request import Contract, Period
from yakkan.terms.billing import PaymentTerms
from yakkan.terms.model import Terms

_WAYS = {"direct_debit": "口座振替", "slip": "払込票", "card": "クレジットカード", "transfer": "振込"}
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
    notes: tuple[Note, ...]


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
        notes=tuple(_payment_notes(terms.payment, contract.payment, period.due_date, obligation)),
    )


def _payment_notes(
    rule: PaymentTerms, way: Payment | None, given_due: date | None, obligation: date
) -> Iterator[Note]:
    if way and rule.ways and way not in rule.ways:
        offered = "、".join(_WAYS[each] for each in rule.ways)
        text = f"{_WAYS[way]}は、この約款に定めのないお支払方法です。約款の定めは{offered}です。"
        yield Note("payment_not_offered", text)
    if given_due and rule.invoice_due_months_after is not None:
        month = Month.of(obligation).plus(rule.invoice_due_months_after)
        if Month.of(given_due) != month:
            text = f"約款では支払期日は{month.japanese}中ですが（{rule.clause}）、ご指定の日としました。"
            yield Note("due_date_in_other_month", text)
