"""What a clerk should look at in how a new bill fits its supply point's history."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from typing import Protocol

from yakkan.billing.checks import FailedCheck, failed_check
from yakkan.billing.history import BillHistory, HistoryEntry
from yakkan.billing.rows import Row, differs_in_zeros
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
    theirs: Collection[str],
) -> Iterator[FailedCheck]:
    """Gives each note on a row that is about to replace `target`. `theirs` are its customer's digests."""
    if gap := _gap_beside(row, target, others, theirs):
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
    last = _last_before(row, others)
    if last and not target and differs_in_zeros(row.job.customer_number, last.customer):
        detail = message(
            "customer number {number} and the last bill's differ only in leading zeros, which Excel may have "
            "dropped; they count as two customers, so check the number",
            number=row.job.customer_number,
        )
        text = "お客さま番号が、前回の請求と先頭の 0 だけ異なります。Excel で消えていないかご確認ください。"
        yield failed_check("contract_differs", detail, text)
    for number in carried:
        if (bill := history[number].cancels) and not (target and number in target.carried):
            detail = message(
                "the invoice gives back cancelled bill {number} as if it had been paid; "
                "if it was not, collect it with this invoice",
                number=bill,
            )
            text = (
                f"取り消した請求（請求番号 {bill}）を、入金済みとして精算しています。"
                "未入金の場合は、今回の請求とあわせて回収してください。"
            )
            yield FailedCheck(code="cancellation_carried", detail=detail, text=text, holds=False)


def _last_before(row: Row, others: Sequence[Held]) -> Held | None:
    before = (each for each in others if each.days.end <= row.days.start)
    return max(before, key=lambda each: each.days.end, default=None)


def _left_behind(row: Row, history: BillHistory, carried: Sequence[int]) -> HistoryEntry | None:
    # Said once, on the next bill: a former tenant's difference stays unsettled for good.
    last_bill = max((each.number for each in history.entries if not each.replaces), default=0)
    left = (each for each in history.unsettled(row.job, None) if each.number not in carried)
    return next(
        (each for each in left if each.number > last_bill and history.is_since_start(each, row.job)), None
    )


def _gap_beside(
    row: Row, target: HistoryEntry | None, others: Sequence[Held], theirs: Collection[str]
) -> Span | None:
    """Finds days with no bill that come before a new bill, or that a correction lets go."""
    (start, end), contract = (row.days.start, row.days.end), row.job.request.contract
    before = _last_before(row, others)
    after = min(
        (each for each in others if each.days.start >= end), key=lambda each: each.days.start, default=None
    )
    since, until = before.days.end if before else date.min, after.days.start if after else date.max
    if not target:
        goes_on = before and before.customer in theirs and contract.supply_start != start
        return Span(since, start) if goes_on and since < start else None

    # A move in or out explains days with no bill, unless they were another's, or this customer is still here.
    was_another = target.customer not in theirs and bool(row.job.customer_number)
    if max(since, target.days.start) < start and (
        was_another or (before and (before.customer in theirs or contract.supply_start != start))
    ):
        return Span(max(since, target.days.start), start)
    if end < min(until, target.days.end) and (
        was_another or (after and (after.customer in theirs or contract.supply_end != end))
    ):
        return Span(end, min(until, target.days.end))
    return None
