"""A supply point's history: one small entry for each bill ever stored, numbered from 1 and never changed.

A worker reads the history, decides, and writes the next number only if it is free. Of two workers that
read the same history only one can write, so no two bills overlap however jobs are delivered.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from yakkan.billing.invoice import Amounts, ExtraLine, difference_lines
from yakkan.billing.job import Job, digest
from yakkan.core.calendar import Month, Span
from yakkan.core.problems import Problem

# What a clerk should look at in a bill that was stored. These go on the run's row, and never on the bill.
DOUBTS = {
    "correction_undone": "以前の訂正を取り消し、訂正前の内容に戻しています。",
    "days_unbilled": "前回のご請求との間に、請求していない日があります。",
    "difference_not_carried": "お客さま番号かお名前が異なるため、繰り越していない訂正差額があります。",
}


class Origin(NamedTuple):
    """When a bill was asked for, and by which row of which run if it came from a file."""

    asked_at: datetime
    run: str | None = None
    row: int | None = None


@dataclass(frozen=True, slots=True)
class Entry:
    """`content`, `figures`, `customer` and `correction` are digests. `carried` numbers corrections."""

    number: int
    days: Span
    month: Month
    revision: int
    replaces: int | None
    content: str
    figures: str
    customer: str
    correction: str | None
    amounts: Amounts
    carried: tuple[int, ...]
    origin: Origin

    @property
    def total(self) -> int:
        return sum(self.amounts.values())


@dataclass(frozen=True, slots=True)
class StoredBill:
    """`bill` names the revisions of terms and rates it used, so with `job` it can be worked again."""

    supply_point: str
    entry: Entry
    job: dict[str, Any]
    bill: dict[str, Any]
    invoice: dict[str, Any]
    billed_at: datetime

    @property
    def days(self) -> Span:
        return self.entry.days

    @property
    def lines(self) -> list[dict[str, Any]]:
        return [*self.bill["lines"], *self.invoice["lines"]]


class BillHistory:
    def __init__(self, entries: Sequence[Entry]) -> None:
        self.entries = entries
        self.replaced_by = {each.replaces: each for each in entries if each.replaces}

    def __getitem__(self, number: int) -> Entry:
        return self.entries[number - 1]

    @property
    def current(self) -> list[Entry]:
        return [each for each in self.entries if each.number not in self.replaced_by]

    def latest_of(self, entry: Entry) -> Entry:
        while entry.number in self.replaced_by:
            entry = self.replaced_by[entry.number]
        return entry

    def difference(self, entry: Entry) -> int | None:
        return entry.total - self[entry.replaces].total if entry.replaces else None

    def repeat_of(self, content: str, reason: str | None, run: str | None) -> Entry | None:
        """The entry that this very job made before, even if it has been corrected since.

        Another run may price a correction again, since a rate may have changed. It may not undo a later one.
        """
        for entry in reversed(self.entries):
            if entry.content != content:
                continue
            if not reason:
                return entry
            if entry.correction == correction_of(reason, entry.origin.run) and (
                entry.origin.run == run or self.latest_of(entry).content != content
            ):
                return entry
        return None

    def to_replace(self, job: Job) -> Entry | None:
        """The bill that a correction replaces. Any other bill on the job's days is a conflict."""
        days = job.days
        met = [each for each in self.current if each.days.overlap(days).days]
        if job.correction and met:
            replaced = next((each for each in met if each.days.start == days.start), met[0])
            met.remove(replaced)
            if not met:
                return replaced
            raise conflict(met[0], "a correction replaces one bill only, so correct that one first")
        if met and met[0].days == days:
            raise conflict(met[0], "this has other content; if it is right, send it as a correction")
        if met:
            raise conflict(met[0], f"this period, {days.start} to {days.last_day}, overlaps it")
        return None

    def to_carry(self, job: Job, replaced: Entry | None) -> tuple[int, ...]:
        """The corrections whose differences go on this bill. A revision keeps those it had."""
        kept = replaced.carried if replaced else ()
        if not job.carry_over:
            return kept
        # Whoever was not sent the first bill cannot be credited with having paid it.
        return kept + tuple(
            each.number
            for each in self._unsettled(job, replaced)
            if {self[each.replaces or 0].customer, each.customer, self.latest_of(each).customer}
            == {job.customer}
        )

    def _unsettled(self, job: Job, replaced: Entry | None) -> list[Entry]:
        """Corrections of this contract's earlier bills whose difference is on no bill."""
        taken = {number for each in self.entries for number in each.carried}
        since, start = job.request.contract.supply_start, job.days.start
        return [
            each
            for each in self.entries
            if each.replaces
            and each.number not in taken
            and each.amounts != self[each.replaces].amounts
            and (latest := self.latest_of(each)) is not replaced
            and latest.days.end <= start
            and (since is None or since < latest.days.end)
        ]

    def doubts(self, job: Job, entry: Entry) -> Iterator[str]:
        """The codes of `DOUBTS` that hold of the job's entry, which is about to be added."""
        if entry.replaces:
            earlier = (each for each in self.entries if self.latest_of(each).number == entry.replaces)
            if self[entry.replaces].content != entry.content and any(
                each.content == entry.content for each in earlier
            ):
                yield "correction_undone"
            return
        if not self.entries:
            return
        if job.carry_over:
            # Said once, on the next bill: a former tenant's difference stays unsettled for good.
            last_bill = max(each.number for each in self.entries if not each.replaces)
            left = {each.number for each in self._unsettled(job, None)} - set(entry.carried)
            if any(number > last_bill for number in left):
                yield "difference_not_carried"
        start = entry.days.start
        before = max(
            (each for each in self.current if each.days.end <= start),
            key=lambda each: each.days.end,
            default=None,
        )
        is_new = job.request.contract.supply_start == start
        if before and before.days.end < start and before.customer == entry.customer and not is_new:
            yield "days_unbilled"

    def carried_lines(self, carried: Sequence[int]) -> list[ExtraLine]:
        return [
            line
            for entry in map(self.__getitem__, carried)
            if entry.replaces
            for line in difference_lines(
                f"{entry.month.japanese}分の訂正による精算額",
                self[entry.replaces].amounts,
                entry.amounts,
            )
        ]


def correction_of(reason: str, run: str | None) -> str:
    return digest([reason, run])


def conflict(holder: Entry, why: str) -> Problem:
    _, run, row = holder.origin
    source = f" (run {run}, row {row})" if run else ""
    days = f"{holder.days.start} to {holder.days.last_day}"
    return Problem("conflict", f"bill {holder.number} of this supply point covers {days}{source}; {why}")
