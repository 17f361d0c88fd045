"""Starting a run. Its rows are all read first, so a file that breaks off halfway bills nobody."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

from yakkan.billing.ports import BillingStores, Progress, ReadRow, RunFile, Runner, no_progress
from yakkan.billing.runs import NO_OPTIONS, Run, RunOptions
from yakkan.billing.use_cases.bill import bill_group
from yakkan.core.calendar import Month
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.rates.tariff import Tariff


class PreparedRun(NamedTuple):
    """Rows that are ready to bill. `looks_back` is set if any corrects or carries from an earlier bill."""

    file: RunFile
    rows: int
    looks_back: bool
    month: Month | None = None


def prepare_run(
    rows: Iterable[ReadRow], file: RunFile, progress: Progress = no_progress, options: RunOptions = NO_OPTIONS
) -> PreparedRun:
    """Reads every row into a run's file, and stores nothing. Raises `Problem` if the whole is refused."""
    looks_back = False

    def watched() -> Iterator[ReadRow]:
        nonlocal looks_back
        for number, job, problem in rows:
            if isinstance(job, dict) and (job.get("correction") or job.get("carry_over")):
                looks_back = True
            progress(number)
            yield number, job, problem

    try:
        count = file.write(watched(), options)
    except Problem as problem:
        detail = message("{cause}. Nothing was billed", cause=problem.detail)
        raise Problem(problem.code, detail, problem.errors) from None
    if not count:
        raise Problem("invalid_request", message("there is no row under the header"))
    return PreparedRun(file, count, looks_back, options.month)


def start_run(
    name: str, prepared: PreparedRun, runner: Runner, now: datetime, progress: Progress = no_progress
) -> Run:
    """Starts a run under the name of its file. Where the runner is queued, `follow_run` waits for its end."""
    run = Run.begin(name.encode(errors="replace").decode(), prepared.rows, now, prepared.month)
    return runner.start(run, prepared.file, progress)


@dataclass(frozen=True)
class InProcessRunner:
    """A `Runner` that bills each row itself. On stores that keep nothing, it only checks them."""

    stores: BillingStores
    tariff: Tariff
    clock: Callable[[], datetime]
    queued = False

    def start(self, run: Run, file: RunFile, progress: Progress) -> Run:
        run = replace(run, pins=(run.submitted_at,), sent=run.rows)
        self.stores.runs.save(run)
        done = 0
        for group in file.groups():
            bill_group(group, run.id, run.pins, self.tariff, self.stores, self.clock())
            done += len(group.lines)
            progress(done)
        return run
