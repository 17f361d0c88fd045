"""The price request of a stored contract's days."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from yakkan.billing.history import HistoryEntry
from yakkan.billing.month.point import Point
from yakkan.billing.rows import MustWait
from yakkan.core.calendar import DAY, Month, Span, add_months, nearest_day
from yakkan.core.exact import Exact
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.customers.contract import StoredContract
from yakkan.customers.notices import MOST_DRIFT_DAYS
from yakkan.customers.periods import months_measured, priced_as
from yakkan.metering.readings.supply_point import ReadUsage
from yakkan.metering.use_cases.pricing import needs_half_hours
from yakkan.pricing.proration import days_of_a_month
from yakkan.pricing.request import Contract, Period, PriceRequest
from yakkan.pricing.use_cases import terms_pricing
from yakkan.terms.model import Terms
from yakkan.terms.source import TermsSource

# How far a regular reading can lie from a month before the next.
DRIFT_DAYS = 3


class StoredRequest(NamedTuple):
    """A request, with the terms that price it and the readings that gave its usage."""

    request: PriceRequest
    terms: Terms
    read: ReadUsage


def request_for(point: Point, contract: StoredContract, metering: Span, source: TermsSource) -> StoredRequest:
    """Gives the request of a contract's days in a metering period. Raises `MustWait` or `Problem`."""
    days = contract.days.overlap(metering)
    try:
        read = point.readings.usage_over(days)
    except Problem as problem:
        raise MustWait(problem.code, problem.errors[0].detail) from None
    period = Period(
        previous_reading=metering.start,
        reading=metering.end,
        nominal_month=_nominal_month(metering.start, contract.reading_day),
    )
    terms = terms_pricing(source, contract.terms, period, Contract.model_construct(supply_end=days.end))
    state = contract.state_on(days.start)
    months = months_measured(state, terms)
    history = _demand_history(point, contract, days, months) if months else None
    plan, stated = priced_as(contract, period, terms, history)
    for each in (plan, *(change.plan for change in stated.changes)) if read.hourly else ():
        if each in terms.plans and needs_half_hours(terms, each):
            detail = message(
                "the reading is hourly, but plan {plan} needs each half hour; "
                "add the half hours with `yakkan readings add --correct`",
                plan=each,
            )
            raise MustWait("incomplete_usage", detail)
    usage = read.usage
    # A reading's one power factor outranks the agreed one, unless that changed within the period.
    agreed = {each.power_factor for _, each in contract.stretches(days)} - {None}
    if state.power_factor is not None and (usage.power_factor is None or len(agreed) > 1):
        usage = usage.model_copy(update={"power_factor": state.power_factor})
    elif usage.power_factor is not None and len(agreed) == 1:
        changes = (each.model_copy(update={"power_factor": usage.power_factor}) for each in stated.changes)
        stated = stated.model_copy(update={"changes": tuple(changes)})
    request = PriceRequest(terms=contract.terms, plan=plan, contract=stated, period=period, usage=usage)
    return StoredRequest(request, terms, read)


def _nominal_month(start: date, reading_day: int | None) -> Month | None:
    """Gives the month of the usual reading day, where a reading slipped out of it."""
    usual = nearest_day(start, reading_day) if reading_day else start
    has_slipped = usual.month != start.month and abs((usual - start).days) <= MOST_DRIFT_DAYS
    return Month.of(usual) if has_slipped else None


def may_be_prorated(request: PriceRequest, terms: Terms, days: Span) -> bool:
    """Tells whether the bill is prorated for any likely start of its period, and so depends on that."""
    period, changes = request.period, request.contract.changes
    plans = (request.plan, *(change.plan for change in changes if change.plan))
    starts = (period.previous_reading + DAY * shift for shift in range(-DRIFT_DAYS, DRIFT_DAYS + 1))
    periods = (period.model_copy(update={"previous_reading": min(start, days.start)}) for start in starts)
    return any(terms.plan(each).prorated for each in plans) and any(
        days_of_a_month(terms.proration, each, days.days, bool(changes)) for each in periods
    )


def _demand_history(point: Point, contract: StoredContract, days: Span, months: int) -> Sequence[Exact]:
    """Gives the contract's own history, with each bill's month added.

    It is rolled on afresh, so that a corrected month counts even where the bills after it did not change.
    """
    earlier = _bills_before(point, contract, days)
    # An empty history of a young contract is that of its own first month, and of no later one.
    is_young = days.start < add_months(contract.days.start, months)
    is_unknown = contract.demand_history is None or (is_young and not contract.demand_history)
    if not earlier and is_unknown and contract.days.start < days.start:
        detail = message(
            "contract power is measured, and the demand before {first} is not known; "
            "bill the months from {start} first, or give demand_history with `yakkan customers add`",
            first=days.start,
            start=contract.days.start,
        )
        raise MustWait("days_unbilled", detail)
    if earlier and (gap := Span(earlier[-1].days.end, days.start)).days > 0:
        detail = message(
            "contract power is measured, and needs the demand of {first} to {last}; bill those days first",
            first=gap.start,
            last=gap.last_day,
        )
        raise MustWait("days_unbilled", detail)
    history = list(contract.demand_history or ())
    for stored in point.stored(*earlier[-months:]):
        demand, request = stored.bill.demand, stored.job["request"]
        if demand is None:
            continue
        handed_on = demand.next_history
        if handed_on and not stored.basis:  # A file stated its own.
            history = list(handed_on)
        else:
            history.append(handed_on[-1] if handed_on else demand.max_kw)
        if handed_on and "equipment" in request.get("contract", ()):  # A removal drops the older months.
            history = history[-len(handed_on) :]
    return history[max(len(history) - months + 1, 0) :]


def _bills_before(point: Point, contract: StoredContract, days: Span) -> list[HistoryEntry]:
    """Gives the earlier bills in order. One that was cancelled and not made again still has its demand."""
    before = Span(contract.days.start, days.start)
    bills = point.bills_of(contract, before)
    for cancellation in reversed(point.cancellations_of(contract, before)):
        if not any(each.days.overlap(cancellation.days).days for each in bills):
            bills.append(point.history[cancellation.cancels or 0])
    # This period's own bill starts earlier if its first reading day has been corrected.
    return sorted((each for each in bills if each.days.end < days.end), key=lambda each: each.days)
