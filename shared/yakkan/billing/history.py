"""A supply point's history: one small entry for each bill ever stored, numbered from 1 and never changed.

A worker reads the history, decides, and writes the next number only if it is free. Of two workers that
read the same history only one can write, so no two bills overlap however jobs are delivered.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from pydantic import InstanceOf

from yakkan.billing.invoice import Amounts, ExtraLine, difference_lines
from yakkan.billing.job import Job, digest
from yakkan.billing.result import IssuedBill
from yakkan.core.calendar import Month, Span
from yakkan.core.messages import Message, message
from yakkan.core.money import Yen
from yakkan.core.problems import Problem

# What a clerk should look at in a bill that was stored. These go on the run's row, and never on the bill.
HISTORY_NOTES = {
    "correction_undone": "以前の訂正を取り消し、訂正前の内容に戻しています。",
    "days_unbilled": "前回のご請求との間に、請求していない日があります。",
    "difference_not_carried": "お客さま番号かお名前が異なるため、繰り越していない訂正差額があります。",
}


class JobSource(NamedTuple):
    """When a bill was asked for, and by which row of which run if it came from a file."""

    asked_at: datetime
    run: str | None = None
    row: int | None = None


@dataclass(frozen=True, slots=True)
class HistoryEntry:
    """What deciding on a later job needs to know of one bill."""

    number: int
    days: Span
    month: Month
    revision: int
    replaces: int | None
    content: str  # A digest of the job.
    figures: str  # A digest of the amounts and dates that came out.
    customer: str  # A digest of whom it is made out to.
    correction: str | None  # A digest of the reason and the run.
    amounts: Amounts
    carried: tuple[int, ...]  # The numbers of the corrections whose differences it settles.
    source: JobSource

    @property
    def total(self) -> Yen:
        return Yen(sum(self.amounts.values()))


class StoredBill(IssuedBill):
    """An issued bill, with its entry in its supply point's history."""

    supply_point: str
    entry: InstanceOf[HistoryEntry]


class BillHistory:
    """One supply point's entries, and what they allow a new job to do."""

    def __init__(self, entries: Sequence[HistoryEntry]) -> None:
        self.entries = entries
        self.replaced_by = {each.replaces: each for each in entries if each.replaces}

    def __getitem__(self, number: int) -> HistoryEntry:
        return self.entries[number - 1]

    @property
    def current(self) -> list[HistoryEntry]:
        """Gives the entries that no correction has replaced."""
        return [each for each in self.entries if each.number not in self.replaced_by]

    def latest_of(self, entry: HistoryEntry) -> HistoryEntry:
        """Gives the current revision of that entry's bill."""
        while entry.number in self.replaced_by:
            entry = self.replaced_by[entry.number]
        return entry

    def difference(self, entry: HistoryEntry) -> Yen | None:
        """Gives what a correction adds to the total that it replaces."""
        return Yen(entry.total - self[entry.replaces].total) if entry.replaces else None

    def repeat_of(self, content: str, reason: str | None, run: str | None) -> HistoryEntry | None:
        """Finds the entry that this very job made before, even if it has been corrected since.

        Another run may price a correction again, since a rate may have changed. It may not undo a later one.
        """
        for entry in reversed(self.entries):
            if entry.content != content:
                continue
            if not reason:
                return entry
            if entry.correction == correction_of(reason, entry.source.run) and (
                entry.source.run == run or self.latest_of(entry).content != content
            ):
                return entry
        return None

    def to_replace(self, job: Job) -> HistoryEntry | None:
        """Finds the bill that a correction replaces. Raises a conflict for any other on the job's days."""
        days = job.days
        met = [each for each in self.current if each.days.overlap(days).days]
        if job.correction and met:
            replaced = next((each for each in met if each.days.start == days.start), met[0])
            met.remove(replaced)
            if not met:
                return replaced
            raise conflict(met[0], message("a correction replaces one bill only, so correct that one first"))
        if met and met[0].days == days:
            raise conflict(met[0], message("this has other content; if it is right, send it as a correction"))
        if met:
            why = message("this period, {first} to {last}, overlaps it", first=days.start, last=days.last_day)
            raise conflict(met[0], why)
        return None

    def to_carry(self, job: Job, replaced: HistoryEntry | None) -> tuple[int, ...]:
        """Numbers the corrections whose differences go on this bill. A revision keeps those it had."""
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

    def _unsettled(self, job: Job, replaced: HistoryEntry | None) -> list[HistoryEntry]:
        """Finds the corrections of this contract's earlier bills whose difference is on no bill."""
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

    def notes_on(self, job: Job, entry: HistoryEntry) -> Iterator[str]:
        """Gives the codes of `HISTORY_NOTES` that hold of the job's entry, which is about to be added."""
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
        """Gives the invoice lines that settle those corrections."""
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
    """Gives the digest by which a correction is known when it comes again."""
    return digest([reason, run])


def conflict(holder: HistoryEntry, why: Message) -> Problem:
    """Makes the problem of a job that a stored bill stands in the way of."""
    _, run, row = holder.source
    values = {"number": holder.number, "first": holder.days.start, "last": holder.days.last_day, "why": why}
    if run:
        detail = message(
            "bill {number} of this supply point covers {first} to {last} (run {run}, row {row}); {why}",
            run=run,
            row=row,
            **values,
        )
    else:
        detail = message("bill {number} of this supply point covers {first} to {last}; {why}", **values)
    return Problem("conflict", detail)
