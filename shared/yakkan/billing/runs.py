"""A run: the rows of one file or one month, each with exactly one outcome."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from secrets import token_hex
from typing import Any, NamedTuple

from yakkan.billing.history import StoredBill
from yakkan.billing.result import JobResult, RunRow, RunStatus
from yakkan.core.calendar import JAPAN, Month
from yakkan.core.money import Yen
from yakkan.core.records import MonthText

# A file is cut into shards of about this many rows.
SHARD_ROWS = 250
# Supply points in order are cut into ranges of about this many. Each range costs 64 reads to list.
RANGE_POINTS = 384
SETTLED = ("billed", "already_billed", "rejected")
NOTE = "note:"
# Every bill that spans a revision has this note, so it singles none out.
_ROUTINE_NOTES = ("split_by_revision",)

# Counts of outcomes and notes, and sums of yen, by name. Tallies are stored, and add up name by name.
Tally = Mapping[str, int]
# The texts that supply point numbers lie between, both included.
PointRange = tuple[str, str]
EVERY_POINT: PointRange = ("0", ":")


class RunOptions(NamedTuple):
    """How a run's rows are checked, and who started it. With no `issued_on`, it is the day the run began.

    The last four are for a run of a `month`, whose rows name stored contracts.
    """

    strict: bool = False
    accept: tuple[str, ...] = ()
    user: str | None = None
    issued_on: date | None = None
    month: MonthText | None = None
    correction: str | None = None
    due_day: int | None = None  # From the settings, so that a run uses one.
    due_date: date | None = None  # For new bills that would be overdue.

    def day_of_issue(self, now: datetime) -> date:
        return self.issued_on or now.astimezone(JAPAN).date()


NO_OPTIONS = RunOptions()


class RowGroup(NamedTuple):
    """One supply point's rows in a run, in the file's order. They are decided together.

    Each has its `position`, `row` and `job`, and a `refusal` if it cannot be billed.
    """

    lines: Sequence[Mapping[str, Any]]
    options: RunOptions = NO_OPTIONS


class Shard(NamedTuple):
    """A few hundred supply points, which one worker takes at once.

    A month's shard is a range of `points`, and has its rows numbered from 1. `before` rows come before them.
    """

    number: int
    rows: int = 0
    before: int = 0
    points: PointRange = EVERY_POINT


def shards_between(landmarks: Iterable[str]) -> list[Shard]:
    """Cuts all supply points into ranges, each of which ends at one of those."""
    lasts = [*sorted(set(landmarks)), EVERY_POINT[1]]
    firsts = [EVERY_POINT[0], *(f"{each}." for each in lasts[:-1])]
    return [Shard(number, points=each) for number, each in enumerate(zip(firsts, lasts, strict=True))]


@dataclass(frozen=True, slots=True)
class Run:
    """A run as it is stored.

    `pins` has the instant at which each attempt began: the submission, then each re-drive.
    Its `shards` are in `folder`, and the last attempt has dispatched `sent` of them.

    A run of an earlier release has no folder, and is kept row by row. Its `sent` counts rows, which end at
    byte `offset` of its one file, and its shards are blocks of consecutive rows.
    """

    id: str
    file: str
    rows: int
    submitted_at: datetime
    pins: tuple[datetime, ...] = ()
    sent: int = 0
    offset: int = 0
    month: Month | None = None
    folder: str | None = None
    shards: int = 0

    @classmethod
    def begin(cls, file: str, rows: int, now: datetime, month: Month | None = None) -> "Run":
        return cls(f"{now.astimezone(JAPAN):%Y%m%d-%H%M%S}-{token_hex(3)}", file, rows, now, month=month)


class RowAttempt(NamedTuple):
    """One attempt at one row of a run. `position` counts from 0; `row` is the number that the file shows."""

    run: str
    position: int
    row: int
    attempt: int


Recorded = tuple[RowAttempt, JobResult]


class RowOutcome(NamedTuple):
    """What became of a row, with the stored bill that its result names."""

    row: int
    result: JobResult
    stored: StoredBill | None

    @property
    def name(self) -> str | None:
        return self.stored.job.get("name") if self.stored else self.result.name

    @property
    def customer_number(self) -> str | None:
        return self.stored.job.get("customer_number") if self.stored else self.result.customer_number

    def shown(self) -> RunRow:
        result, stored = self.result, self.stored
        return RunRow(
            row=self.row,
            outcome=result.outcome,
            supply_point=result.supply_point,
            name=self.name,
            customer_number=self.customer_number,
            notes=tuple(result.notes),
            cancels=result.cancels,
            code=result.code,
            detail=result.detail,
            number=result.number,
            revision=stored.entry.revision if stored else None,
            difference=result.difference,
            bill=stored.bill if stored else None,
            invoice=stored.invoice if stored else None,
        )


def billed_result(stored: StoredBill, difference: Yen | None, cancels: int | None = None) -> JobResult:
    """Makes the result of the row that stored a bill."""
    codes = {*(each.code for each in stored.bill.notes), *(each.code for each in stored.checks)}
    return JobResult(
        outcome="billed",
        supply_point=stored.supply_point,
        number=stored.entry.number,
        cancels=cancels,
        total=stored.invoice.total,
        tax=stored.invoice.tax,
        difference=difference,
        detail=" ".join(sorted(codes)) or None,
    )


def merged(kept: Iterable[Recorded], new: Iterable[Recorded]) -> list[Recorded]:
    """Gives each row's result, in order. A bill outranks all, and else the first settled result stands."""

    def weight(each: Recorded) -> tuple[bool, bool, int]:
        at, result = each
        return (
            result.outcome == "billed",
            result.outcome in SETTLED,
            at.attempt * (result.outcome == "waiting"),
        )

    rows = {each[0].position: each for each in kept}
    for each in new:
        rows[each[0].position] = max(rows.get(each[0].position, each), each, key=weight)
    return [rows[position] for position in sorted(rows)]


def tally_of(results: Iterable[Recorded], attempt: int) -> Tally:
    """Counts rows as they stand in that attempt."""
    tally = Counter[str]()
    for at, result in results:
        # A row that waited in an earlier attempt is on its way again.
        if result.outcome != "waiting" or at.attempt >= attempt:
            tally[result.outcome] += 1
        tally["unbilled"] += result.code is not None
        for code in result.notes:
            if code not in _ROUTINE_NOTES:
                tally[NOTE + code] += 1
        tally["total"] += result.total or 0
        tally["tax"] += result.tax or 0
        tally["corrected"] += result.difference is not None
        tally["cancelled"] += result.cancels is not None
        tally["difference"] += result.difference or 0
    return tally


def settled_rows(tally: Tally) -> int:
    """Counts the rows whose outcome can no longer change."""
    return sum(tally.get(outcome, 0) for outcome in SETTLED)


def status_of(run: Run, tallies: Iterable[Tally]) -> RunStatus:
    """Adds up the tallies of a run's shards."""
    count = Counter[str]()
    for tally in tallies:
        count.update(tally)
    return RunStatus(
        run=run.id,
        file=run.file,
        month=run.month,
        submitted_at=run.submitted_at,
        pinned_at=run.pins,
        submitted=run.rows,
        billed=count["billed"],
        already_billed=count["already_billed"],
        rejected=count["rejected"],
        pending=run.rows - settled_rows(count),
        waiting=count["waiting"],
        total=Yen(count["total"]),
        tax=Yen(count["tax"]),
        corrected=count["corrected"],
        difference=Yen(count["difference"]),
        cancelled=count["cancelled"],
        notes={name.removeprefix(NOTE): count[name] for name in sorted(count) if name.startswith(NOTE)},
    )
