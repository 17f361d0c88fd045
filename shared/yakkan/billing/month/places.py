"""What a month must account for at a supply point: each contract's periods, and the bills that fit none."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from yakkan.billing.history import HistoryEntry
from yakkan.billing.job import customer_digest
from yakkan.billing.month.point import Point
from yakkan.core.calendar import DAY, Month, Span, add_months
from yakkan.core.problems import Problem
from yakkan.customers.contract import StoredContract, terms_on
from yakkan.metering.readings.periods import FEWEST_DAYS, BillMonthRule, MeteringPeriod
from yakkan.terms.source import TermsSource


class Billable(NamedTuple):
    """A contract's days in one metering period, or in a month whose period nothing gives.

    `part` counts the customer's periods at this supply point in the month, from 0.
    """

    contract: StoredContract
    period: MeteringPeriod | None
    part: int
    bill: HistoryEntry | None = None  # The current bill that stands for these days.

    @property
    def days(self) -> Span:
        return self.contract.days.overlap(self.period.days) if self.period else self.contract.days


class Leftover(NamedTuple):
    """A current bill of the month that stands for no contract's period."""

    bill: HistoryEntry
    must_go: bool


def places_in(point: Point, month: Month, terms: TermsSource) -> tuple[list[Billable], list[Leftover]]:
    """Gives what the month's rows stand for, in order of days."""
    billable: list[Billable] = []
    # The longest period that can end in the month starts within this.
    near = Span(month.plus(-7).span.start, month.span.end)
    for contract in point.contracts:
        for period in _periods(point, contract, month, terms) if contract.days.overlap(near).days else ():
            part = sum(each.contract.customer_number == contract.customer_number for each in billable)
            billable.append(Billable(contract, period, part))
    billable = _with_bills(billable, point, month)
    paired = {each.bill.number for each in billable if each.bill}
    unpaired = (each for each in point.history.current if each.month == month and each.number not in paired)
    return billable, list(filter(None, (_leftover(each, billable, point) for each in unpaired)))


def _periods(
    point: Point, contract: StoredContract, month: Month, terms: TermsSource
) -> Sequence[MeteringPeriod | None]:
    held, readings = contract.days, point.readings
    try:
        rule: BillMonthRule = terms_on(terms, contract.terms, month.span.start).bill_month
    except Problem:  # Its row then says that the terms are unknown, and the other contracts are billed.
        rule = "reading"
    periods = readings.periods_in(month, rule, contract.reading_day, held.start)
    if periods or contract.reading_day or readings.reading_days():
        own = [each for each in periods if each.days.overlap(held).days]
        return own or _cut_short(point, contract, month, rule)
    # With no reading day known, a contract is listed once it must have had one, and while it may have.
    latest_start = month.span.start if rule == "last_day" else month.span.start - DAY
    return [None] if held.start <= latest_start and held.end > month.plus(-1).span.start else []


def _cut_short(
    point: Point, contract: StoredContract, month: Month, rule: BillMonthRule
) -> list[MeteringPeriod]:
    """Finds a last reading whose reading day is the day of the move, which puts it a month early."""
    held, before, shift = contract.days, month.plus(-1), DAY * (rule == "last_day")
    if not before.span.holds(held.end - shift):
        return []
    return [
        each
        for each in point.readings.periods_in(before, rule, contract.reading_day, held.start)
        if each.days.end == held.end
        and each.days.days < FEWEST_DAYS
        and Month.of(add_months(each.days.start, 1) - shift) == month
    ]


def _with_bills(billable: Sequence[Billable], point: Point, month: Month) -> list[Billable]:
    """Pairs periods with their customers' bills, those that share most days first."""
    paired, taken = list(billable), set()
    for _, at, bill in sorted(_pairs(billable, point, month), key=lambda pair: pair[:2]):
        if not paired[at].bill and bill.number not in taken:
            paired[at] = paired[at]._replace(bill=bill)
            taken.add(bill.number)
    return paired


def _pairs(
    billable: Sequence[Billable], point: Point, month: Month
) -> Iterator[tuple[int, int, HistoryEntry]]:
    for at, each in enumerate(billable):
        days, is_read = each.days, each.period and each.period.basis == "reading"
        for bill in point.history.current:
            shared = bill.days.overlap(days).days
            # A corrected reading day can bring a bill over from the next month or the one before.
            fits = bill.month == month or (is_read and 2 * shared > bill.days.days)
            if shared and fits and point.is_for(bill, each.contract):
                yield -shared, at, bill


def _leftover(bill: HistoryEntry, billable: Sequence[Billable], point: Point) -> Leftover | None:
    """Gives None for a file's bill that the stored contracts say nothing about."""
    if any(each.period and each.days.overlap(bill.days).days for each in billable):
        return Leftover(bill, must_go=True)
    theirs = [
        each.days for each in point.contracts if customer_digest(each.customer_number, None) == bill.customer
    ]
    if any(days.overlap(bill.days).days for days in theirs):
        return Leftover(bill, must_go=False)
    if bill.contract or any(days.end <= bill.days.start for days in theirs):
        return Leftover(bill, must_go=True)
    return None
