"""What a clerk should look at in how a new bill fits its supply point's history."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Protocol

from yakkan.billing.checks import FailedCheck, failed_check
from yakkan.billing.history import BillHistory, HistoryEntry
from yakkan.billing.rows import Row
from yakkan.core.calendar import Span
from yakkan.core.messages import message


class Held(Protocol):
    """Days that a customer has a bill for, or will have once the other rows of the file are billed."""

    @property
    def days(self) -> Span: ...

    @property
    def customer(self) -> str: ...


def history_notes(
    row: Row,
    history: BillHistory,
    target: HistoryEntry | None,
    carried: Sequence[int],
    others: Sequence[Held],
) -> Iterator[FailedCheck]:
    """Gives each note on a row that is about to be billed in place of `target`."""
    if gap := _gap_beside(row, target, others):
        detail = message(
            "no bill covers {first} to {last}; bill those days, or put the reading days right",
            first=gap.start,
            last=gap.last_day,
        )
        yield failed_check("days_unbilled", detail)
    undone = [each for each in history.entries if each.content == row.content]
    if undone and not (target and target.content == row.content):
        detail = message(
            "this puts back bill {number}, since corrected or cancelled; check that the row is not old",
            number=undone[-1].number,
        )
        yield failed_check("correction_undone", detail)
    if row.job.carry_over and not target and (left := _left_behind(row, history, carried)):
        detail = message(
            "the difference of bill {number} is left, as the customer does not match; settle it by hand",
            number=left.number,
        )
        yield failed_check("difference_not_carried", detail)


def _left_behind(row: Row, history: BillHistory, carried: Sequence[int]) -> HistoryEntry | None:
    # Said once, on the next bill: a former tenant's difference stays unsettled for good.
    last_bill = max((each.number for each in history.entries if not each.replaces), default=0)
    left = (each for each in history.unsettled(row.job, None) if each.number not in carried)
    return next(
        (each for each in left if each.number > last_bill and history.is_since_start(each, row.job)), None
    )


def _gap_beside(row: Row, target: HistoryEntry | None, others: Sequence[Held]) -> Span | None:
    """Finds days with no bill that come before a new bill, or that a correction lets go."""
    (start, end), contract = (row.days.start, row.days.end), row.job.request.contract
    before = max(
        (each for each in others if each.days.end <= start), key=lambda each: each.days.end, default=None
    )
    after = min(
        (each for each in others if each.days.start >= end), key=lambda each: each.days.start, default=None
    )
    since, until = before.days.end if before else date.min, after.days.start if after else date.max
    if not target:
        goes_on = before and before.customer == row.customer and contract.supply_start != start
        return Span(since, start) if goes_on and since < start else None

    # A move in or out explains days with no bill, unless they were another's, or this customer is still here.
    was_another = not row.may_be_for(target.customer) and bool(row.job.customer_number)
    if max(since, target.days.start) < start and (
        was_another or (before and (before.customer == row.customer or contract.supply_start != start))
    ):
        return Span(max(since, target.days.start), start)
    if end < min(until, target.days.end) and (
        was_another or (after and (after.customer == row.customer or contract.supply_end != end))
    ):
        return Span(end, min(until, target.days.end))
    return None
