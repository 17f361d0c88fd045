"""Which of a supply point's rows get their days, and which stored bill each correction takes the place of."""

from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto

from yakkan.billing.history import BillHistory, HistoryEntry, StoredBill, conflict
from yakkan.billing.job import customer_digest
from yakkan.billing.rows import Row, differs_in_zeros
from yakkan.core.calendar import Span
from yakkan.core.messages import message
from yakkan.core.problems import Problem


class Holder(Enum):
    """Whom a correction is for, beside the bill that it takes the place of."""

    SAME = auto()
    OTHER = auto()
    RENAMED = auto()  # Neither has a customer number, and the names differ. It could be either.


def share_days(one: Span, other: Span) -> bool:
    return one.start < other.end and other.start < one.end


def first_claims(rows: Iterable[Row]) -> tuple[list[Row], dict[Row, Row]]:
    """Gives the rows that share no day with an earlier one, and for each other the row that it meets."""
    first: list[Row] = []
    beaten = {}
    for row in rows:
        if rival := next((each for each in first if share_days(each.days, row.days)), None):
            beaten[row] = rival
        else:
            first.append(row)
    return first, beaten


def targets_of(
    rows: Iterable[Row], current: Sequence[HistoryEntry], is_for: Callable[[Row, HistoryEntry], bool]
) -> dict[Row, HistoryEntry]:
    """Pairs corrections with bills: the same customer's first, then by first day, then by days shared."""

    def misfit(pair: tuple[Row, HistoryEntry]) -> tuple[object, ...]:
        row, bill = pair
        shared = row.days.overlap(bill.days).days
        starts = row.days.start, bill.days.start
        return not is_for(row, bill), starts[0] != starts[1], -shared, starts

    corrections = (row for row in rows if row.job.correction)
    pairs = [(row, bill) for row in corrections for bill in current if share_days(row.days, bill.days)]
    targets: dict[Row, HistoryEntry] = {}
    taken = set()
    for row, bill in sorted(pairs, key=misfit):
        if row not in targets and bill.number not in taken:
            targets[row] = bill
            taken.add(bill.number)
    return targets


def holder_of(row: Row, stored: StoredBill) -> Holder:
    """Tells whom a correction is for, where its customer's digest is not the bill's.

    Where only one of them has a number, the name decides. Raises `Problem` if the row's number needs mending.
    """
    entry, name = stored.entry, stored.job.get("name")
    had_number = entry.customer != customer_digest(None, name)
    same_name = customer_digest(None, name) == customer_digest(None, row.job.name)
    if differs_in_zeros(row.job.customer_number, entry.customer):
        why = message(
            "its customer number and this row's, {number}, differ only in leading zeros, which Excel may "
            "have dropped; give the bill's number, or cancel the bill first if that one is wrong",
            number=row.job.customer_number,
        )
        raise conflict(entry, why)
    if row.job.customer_number:
        return Holder.SAME if not had_number and (same_name or not name) else Holder.OTHER
    if not had_number:
        # What it carried must not reach someone who may be another customer.
        return Holder.OTHER if entry.carried else Holder.RENAMED
    if same_name:
        return Holder.SAME
    why = message(
        "it has a customer number, and this row has none and another name; give the customer number"
    )
    raise conflict(entry, why)


def check_is_newer(row: Row, target: HistoryEntry | None, history: BillHistory) -> None:
    """Raises a conflict for a correction that would undo its own file, or what was asked for after it."""
    if target and row.source.run and target.source.run == row.source.run:
        raise conflict(target, message("two rows of this file give other content for it"))
    cancellations = (
        each
        for each in history.entries
        if each.cancels and each.customer == row.customer and share_days(each.days, row.days)
    )
    for each in [target] if target else cancellations:
        if each.source.asked_at > row.source.asked_at:
            raise conflict(each, message("it was asked for after this correction was"))


def in_the_way(row: Row, bill: HistoryEntry) -> Problem:
    """Makes the problem of a row that shares days with a bill that stays."""
    if row.job.correction:
        why = message("a correction replaces one bill only, so correct that one too, or cancel it")
    elif bill.days == row.days:
        why = message("this has other content; if it is right, send it as a correction")
    else:
        why = message(
            "this period, {first} to {last}, overlaps it", first=row.days.start, last=row.days.last_day
        )
    return conflict(bill, why)


def was_cancelled(bill: HistoryEntry) -> Problem:
    """Makes the problem of a row that would bring a cancelled bill back."""
    detail = message(
        "this is bill {number} of this supply point, which was cancelled; "
        "to bill it after all, send it as a correction with a new reason",
        number=bill.number,
    )
    return Problem("conflict", detail)


def beaten_by(first: Row) -> Problem:
    """Makes the problem of a row that shares days with an earlier row."""
    detail = message(
        "row {row} of this file covers {first} to {last} of this supply point, with other content; keep one",
        row=first.source.row,
        first=first.days.start,
        last=first.days.last_day,
    )
    return Problem("conflict", detail)
