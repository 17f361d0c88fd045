"""A run as a person follows and reads it."""

import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from typing import Any

from yakkan.apps.cli.columns import columns
from yakkan.billing.history import StoredBill
from yakkan.billing.runs import Place, Result, Run, RunStore, find_run, run_status, unbilled_rows
from yakkan.billing.use_cases.bill import Book
from yakkan.billing.use_cases.lookup import rows_of

BILLS_LISTED = 20
QUIET_SECONDS = 5
# A job that met a fault comes back after six minutes.
STALLED_SECONDS = 15 * 60


@contextmanager
def progress(doing: str, total: int | None) -> Iterator[Callable[[int], None]]:
    """On standard error: a bar on a terminal, and elsewhere a line now and then."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import MofNCompleteColumn, Progress

        parts = (*Progress.get_default_columns(), MofNCompleteColumn())
        with Progress(*parts, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(doing, total=total)
            yield lambda done: bar.update(task, completed=done)
        return
    last = time.monotonic()

    def show(done: int) -> None:
        nonlocal last
        if time.monotonic() - last > QUIET_SECONDS:
            last = time.monotonic()
            print(f"{doing}: {done:,}{f' of {total:,}' if total else ''} rows", file=sys.stderr)

    yield show


def follow(runs: RunStore, run: Run, attempt: int) -> Run:
    """Waits until every row has settled or waits for a rate, or until nothing has moved for a long time."""
    done, moved = 0, time.monotonic()
    try:
        with progress("Billing", run.rows) as show:
            while time.monotonic() - moved < STALLED_SECONDS:
                run = find_run(runs, run.id)
                if len(run.pins) >= attempt:
                    status = run_status(runs, run)
                    if status["pending"] == status["waiting"]:
                        break
                    if (now_done := run.rows - status["pending"] + status["waiting"]) != done:
                        done, moved = now_done, time.monotonic()
                show(done)
                time.sleep(min(0.3 + run.rows / 5000, 15))
    except KeyboardInterrupt:
        print(f"The run goes on. `yakkan runs show {run.id}` tells how far it is.", file=sys.stderr)
        raise
    return run


def row_document(place: Place, result: Result, stored: StoredBill | None) -> dict[str, Any]:
    return {
        "row": place.row,
        "outcome": result.outcome,
        "supply_point": result.supply_point,
        "name": stored.job.get("name") if stored else result.name,
        "code": result.code,
        "detail": result.detail,
        "number": result.number,
        "revision": stored and stored.entry.revision,
        "difference": result.difference,
        "bill": stored and stored.bill,
        "invoice": stored and stored.invoice,
    }


def print_bills(book: Book, run: Run, status: Mapping[str, Any]) -> None:
    billed = ((place, result, stored) for place, result, stored in rows_of(book, run) if stored)
    count = status["billed"] + status["already_billed"]
    rows = [
        (
            str(place.row),
            stored.supply_point,
            stored.job.get("name", ""),
            stored.bill["bill_month"],
            f"{stored.bill['kwh']:,}",
            f"{stored.invoice['total']:,}",
            _outcome_text(result, stored),
        )
        for place, result, stored in islice(billed, min(count, BILLS_LISTED))
    ]
    if rows:
        heading = ("Row", "Supply point", "Name", "Month", "kWh", "Yen", "Outcome")
        more = [f"and {count - len(rows):,} more; --out FILE writes them all"] if count > len(rows) else []
        print(*columns([heading, *rows], right=[0, 4, 5]), *more, "", sep="\n")


def _outcome_text(result: Result, stored: StoredBill) -> str:
    text = result.outcome.replace("_", " ")
    if result.difference is not None:
        text = f"corrected by {result.difference:+,} (revision {stored.entry.revision})"
    return f"{text}: {result.detail}" if result.detail else text


def print_status(runs: RunStore, run: Run, status: Mapping[str, Any], title: str) -> None:
    sys.stdout.flush()
    for place, result in unbilled_rows(runs, run):
        print(f"yakkan: row {place.row}: {result.code}: {result.detail}", file=sys.stderr)
    counts = "{submitted:,} submitted = {billed:,} billed + {already_billed:,} already billed"
    print(f"{title}: " + f"{counts} + {{rejected:,}} rejected + {{pending:,}} pending".format(**status))
    print("Total billed: {total:,} yen, with {tax:,} yen of tax in it".format(**status))
    if status["corrected"]:
        print(
            "Corrections: {corrected:,}, which change earlier bills by {difference:+,} yen".format(**status)
        )
    for code, bills in status["notes"].items():
        print(f"Bills to look at, with the note {code}: {bills:,}")
    if status["waiting"]:
        print("Pending rows that wait for a rate: {waiting:,}".format(**status))


def print_next_step(status: Mapping[str, Any], *, in_stack: bool) -> None:
    if status["pending"]:
        when = "Once it is published" if status["pending"] == status["waiting"] else "If the run has stopped"
        redrive = f"`yakkan runs redrive {status['run']}` sends the pending rows again"
        print(f"{when}, {redrive if in_stack else 'bill the same file again'}")


def exit_unless_ended(status: Mapping[str, Any], what: str) -> None:
    """`status` is from before the rows were read, so a run that ends meanwhile is not taken as whole."""
    if missing := status["pending"] - status["waiting"]:
        sys.exit(f"yakkan: run {status['run']} has not ended: {what} may lack {missing:,} rows")
