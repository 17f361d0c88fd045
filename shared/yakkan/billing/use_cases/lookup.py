"""Reading stored bills back."""

from collections.abc import Iterator
from typing import Any

from yakkan.billing.history import BillHistory, Entry, StoredBill
from yakkan.billing.invoice import line_changes
from yakkan.billing.runs import Place, Result, Run
from yakkan.billing.use_cases.bill import BillStore, Book
from yakkan.core.calendar import Month
from yakkan.core.problems import Problem


def history_of(bills: BillStore, supply_point: str) -> BillHistory:
    entries = bills.entries(supply_point)
    if not entries:
        raise Problem("not_found", "this supply point has no bill")
    return BillHistory(entries)


def list_bills(bills: BillStore, supply_point: str) -> dict[str, Any]:
    """Every revision of every bill, earliest period first."""
    history = history_of(bills, supply_point)
    in_order = sorted(history.entries, key=lambda each: (history.latest_of(each).days.start, each.number))
    return {"supply_point": supply_point, "bills": [_summary(history, each) for each in in_order]}


def _summary(history: BillHistory, entry: Entry) -> dict[str, Any]:
    successor = history.replaced_by.get(entry.number)
    return {
        "number": entry.number,
        "revision": entry.revision,
        "bill_month": str(entry.month),
        "first_day": entry.days.start.isoformat(),
        "last_day": entry.days.last_day.isoformat(),
        "total": entry.total,
        "replaces": entry.replaces,
        "replaced_by": successor and successor.number,
        "difference": history.difference(entry),
        "carried_by": next((each.number for each in history.current if entry.number in each.carried), None),
        "run": entry.origin.run,
        "row": entry.origin.row,
    }


def choose(history: BillHistory, number: int | None, month: Month | None) -> Entry:
    """That number, or the current bill of that month, or else the latest."""
    if number is not None:
        if not 1 <= number <= len(history.entries):
            raise Problem("not_found", f"this supply point has bills 1 to {len(history.entries)}")
        return history[number]
    fitting = [each for each in history.current if month in (None, each.month)]
    if not fitting:
        raise Problem("not_found", f"this supply point has no bill for {month}")
    if month and len(fitting) > 1:
        numbers = " and ".join(str(each.number) for each in fitting)
        raise Problem("invalid_request", f"{month} has bills {numbers}; choose one by its number")
    return max(fitting, key=lambda each: each.days.start)


def show_bill(
    bills: BillStore, supply_point: str, number: int | None = None, month: Month | None = None
) -> dict[str, Any]:
    """One bill whole, with what it changed if it is a correction."""
    history = history_of(bills, supply_point)
    entry = choose(history, number, month)
    found = bills.bills((supply_point, each) for each in (entry.number, entry.replaces) if each)
    stored = found[supply_point, entry.number]
    before = found[supply_point, entry.replaces].lines if entry.replaces else None
    return {
        "supply_point": supply_point,
        **_summary(history, entry),
        "billed_at": stored.billed_at.isoformat(),
        "job": stored.job,
        "bill": stored.bill,
        "invoice": stored.invoice,
        "changes": None if before is None else line_changes(before, stored.lines),
    }


def rows_of(book: Book, run: Run) -> Iterator[tuple[Place, Result, StoredBill | None]]:
    """Each row that has a result, in the file's order, with its bill. Only one block is held at a time."""
    for block in run.blocks:
        results = book.runs.results(run.id, block)
        keys = [(result.supply_point or "", result.number or 0) for _, result in results]
        found = book.bills.bills(key for key in keys if key[1])
        yield from ((*each, found[key] if key[1] else None) for each, key in zip(results, keys, strict=True))
