"""The due date of a month's bill."""

from datetime import date
from typing import NamedTuple

from yakkan.billing.runs import RunOptions
from yakkan.core.calendar import Month, bank_day_from
from yakkan.pricing.dates import due_date, obligation_date
from yakkan.pricing.request import PriceRequest
from yakkan.terms.model import Terms


class DueDates(NamedTuple):
    """The date that the invoice sets where the terms leave it open, and a later one that staff gave."""

    stated: date | None = None
    later: date | None = None


def due_dates(
    request: PriceRequest, terms: Terms, options: RunOptions, issued_on: date, issued: DueDates | None
) -> DueDates:
    """Gives a bill's dates. One that was `issued` before keeps its own, whatever the settings say now."""
    period, payment = request.period, request.contract.payment
    obligation = obligation_date(terms, period, request.contract.supply_end)
    due, stated = due_date(terms, period, obligation, payment)[0], None
    if due is None:
        if issued and issued.stated and issued.stated >= obligation:
            stated = issued.stated
        elif not terms.payment.due:  # Terms with rules leave a date open only for a card company to set.
            stated = (
                Month.of(obligation).plus(1).day(options.due_day) if options.due_day else options.due_date
            )
        due = stated and _rolled(stated, terms)
    if issued:
        return DueDates(stated, issued.later if due and issued.later and due < issued.later else None)
    is_overdue = due is not None and due < issued_on
    return DueDates(stated, _rolled(options.due_date, terms) if is_overdue and options.due_date else None)


def _rolled(day: date, terms: Terms) -> date:
    return bank_day_from(day) if terms.payment.rolls else day
