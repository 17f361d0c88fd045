"""A bill's days, month, obligation and due date."""

from collections.abc import Sequence
from datetime import date

from yakkan.core.calendar import DAY, Month, Span, bank_day_from
from yakkan.core.fields import Payment
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.pricing.request import Period
from yakkan.terms.model import Terms


def early_end(period: Period, supply_end: date | None) -> date | None:
    """Gives the end of supply, if it cuts the period short."""
    return supply_end if supply_end and period.previous_reading < supply_end < period.reading else None


def version_pricing(versions: Sequence[Terms], period: Period, supply_end: date | None) -> Terms | None:
    """Gives the version that prices a bill: that of its reading day, or of an earlier end of supply."""
    day = early_end(period, supply_end) or period.reading
    for terms in reversed(versions):
        if terms.in_force_from is None:
            if terms.effective <= day:
                return terms
        elif terms.in_force_from <= day and bill_month(terms, period) >= Month.of(terms.effective):
            return terms
    return None


def billed_span(period: Period, supply_start: date | None, supply_end: date | None) -> Span:
    start, end = period.previous_reading, period.reading
    if supply_start and supply_start > start:
        if supply_start >= end:
            raise Problem.at("contract.supply_start", message("must be before the reading on {end}", end=end))
        start = supply_start
    if supply_end and supply_end < end:
        if supply_end <= start:
            raise Problem.at(
                "contract.supply_end", message("must be after the first billed day, {start}", start=start)
            )
        end = supply_end
    return Span(start, end)


def bill_month(terms: Terms, period: Period) -> Month:
    month = Month.of(period.reading - DAY if terms.bill_month == "last_day" else period.reading)
    return _stated("period.bill_month", period.bill_month, month) if period.bill_month else month


def nominal_month(period: Period) -> Month:
    month = Month.of(period.previous_reading)
    return _stated("period.nominal_month", period.nominal_month, month) if period.nominal_month else month


def _stated(field: str, stated: Month, usual: Month) -> Month:
    if not usual.plus(-1) <= stated <= usual.plus(1):
        raise Problem.at(field, message("must be {usual} or a month next to it", usual=usual))
    return stated


def obligation_date(terms: Terms, period: Period, supply_end: date | None) -> date:
    """Gives the day payment becomes owed."""
    ended = supply_end if supply_end and supply_end <= period.reading else None
    if period.billable_on and (not ended or terms.payment.last_bill == "billable"):
        if period.billable_on < (earliest := ended or period.reading):
            raise Problem.at(
                "period.billable_on", message("must not be before {earliest}", earliest=earliest)
            )
        return period.billable_on
    if ended:
        return ended
    return period.reading if terms.payment.obligation == "reading" else bank_day_from(period.reading)


def due_date(
    terms: Terms, period: Period, obligation: date, payment: Payment | None
) -> tuple[date, str] | tuple[None, None]:
    """Gives the due date and its clause, or two Nones where the terms and the request leave it open."""
    due, clause = period.due_date, terms.payment.clause
    for rule in terms.payment.due:
        if rule.payment is None or rule.payment == payment:
            if due:
                raise Problem.at(
                    "period.due_date",
                    message("is set by the terms ({clause}); leave it out", clause=rule.clause),
                )
            if rule.months_after is not None and rule.day is not None:
                month = (
                    bill_month(terms, period) if rule.months_from == "bill_month" else Month.of(obligation)
                )
                due = month.plus(rule.months_after).day(rule.day)
            elif rule.days_after is not None:
                due = obligation + DAY * rule.days_after
            clause = rule.clause
            break
    if due is None:
        return None, None
    if period.due_date and due < obligation:
        raise Problem.at(
            "period.due_date",
            message("must not be before payment is owed, on {obligation}", obligation=obligation),
        )
    return bank_day_from(due) if terms.payment.rolls else due, clause
