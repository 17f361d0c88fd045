"""Reading a supply point's stored bills back."""

from yakkan.billing.history import BillHistory, HistoryEntry
from yakkan.billing.invoice import line_changes
from yakkan.billing.ports import BillStore
from yakkan.billing.result import BillDetail, BillList, BillSummary
from yakkan.core.calendar import Month
from yakkan.core.messages import message
from yakkan.core.problems import Problem


def list_bills(bills: BillStore, supply_point: str) -> BillList:
    """Gives every revision of every bill, earliest period first."""
    history = _history_of(bills, supply_point)
    in_order = sorted(history.entries, key=lambda each: (history.latest_of(each).days.start, each.number))
    return BillList(supply_point=supply_point, bills=tuple(_summary(history, each) for each in in_order))


def show_bill(
    bills: BillStore, supply_point: str, number: int | None = None, month: Month | None = None
) -> BillDetail:
    """Gives one bill whole: that number, or the current bill of that month, or else the latest."""
    history = _history_of(bills, supply_point)
    entry = _choose(history, number, month)
    found = bills.bills((supply_point, each) for each in (entry.number, entry.replaces) if each)
    stored = found[supply_point, entry.number]
    replaced = found[supply_point, entry.replaces] if entry.replaces else None
    return BillDetail(
        supply_point=supply_point,
        **dict(_summary(history, entry)),
        billed_at=stored.billed_at,
        job=stored.job,
        bill=stored.bill,
        invoice=stored.invoice,
        changes=line_changes(replaced.lines, stored.lines) if replaced else None,
    )


def _history_of(bills: BillStore, supply_point: str) -> BillHistory:
    entries = bills.entries(supply_point)
    if not entries:
        raise Problem("not_found", message("this supply point has no bill"))
    return BillHistory(entries)


def _summary(history: BillHistory, entry: HistoryEntry) -> BillSummary:
    successor = history.replaced_by.get(entry.number)
    return BillSummary(
        number=entry.number,
        revision=entry.revision,
        bill_month=entry.month,
        first_day=entry.days.start,
        last_day=entry.days.last_day,
        total=entry.total,
        replaces=entry.replaces,
        replaced_by=successor.number if successor else None,
        difference=history.difference(entry),
        carried_by=next((each.number for each in history.current if entry.number in each.carried), None),
        cancels=None,
        cancelled_by=None,
        reason=None,
        user=None,
        run=entry.source.run,
        row=entry.source.row,
    )


def _choose(history: BillHistory, number: int | None, month: Month | None) -> HistoryEntry:
    if number is not None:
        last = len(history.entries)
        if not 1 <= number <= last:
            raise Problem("not_found", message("this supply point has bills 1 to {last}", last=last))
        return history[number]
    fitting = [each for each in history.current if month in (None, each.month)]
    if not fitting:
        raise Problem("not_found", message("this supply point has no bill for {month}", month=month))
    if month and len(fitting) > 1:
        *others, last = (each.number for each in fitting)
        detail = message(
            "{month} has bills {others} and {last}; choose one by its number",
            month=month,
            others=", ".join(map(str, others)),
            last=last,
        )
        raise Problem("invalid_request", detail)
    return max(fitting, key=lambda each: each.days.start)
