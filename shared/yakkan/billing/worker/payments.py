"""Taking in a long file of payments, and requesting many direct debits, by shard."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from yakkan.accounts.payments.debits import Debit, DebitBatch
from yakkan.accounts.payments.request import BankTransfer, DebitResult, Incoming, NewPayment, PaymentFile
from yakkan.accounts.payments.result import AddedPayment, DebitLine
from yakkan.accounts.payments.transfers import likeness
from yakkan.accounts.store import StoredAccounts
from yakkan.accounts.store.debits import StoredDebits
from yakkan.accounts.store.desk import desk_of
from yakkan.accounts.use_cases import desk as bank
from yakkan.accounts.use_cases.debit_results import requests_for
from yakkan.accounts.use_cases.receive import receive_file
from yakkan.accounts.use_cases.request_debits import as_it_stands, request_some
from yakkan.billing.files.entries import shared_out
from yakkan.billing.ports import Crew, Progress
from yakkan.billing.runs import SHARD_ROWS
from yakkan.billing.store import dry_run_on
from yakkan.billing.tasks import TakeEntries
from yakkan.billing.worker.tasks import Desk
from yakkan.core.problems import Problem
from yakkan.customers.bank import BankAccount
from yakkan.platform.storage.port import Table

_KINDS = {each.__name__: each for each in (NewPayment, BankTransfer, DebitResult)}


def receive_by_shards(
    crew: Crew, desk: bank.Desk, file: PaymentFile, progress: Progress, check: bool
) -> Iterator[AddedPayment]:
    """Does what `receive_file` does, through a crew."""
    for group in file.debit_groups:
        requests_for(desk, group)

    def keyed(row: int, entry: Incoming | Problem) -> tuple[str | int, object]:
        if not isinstance(entry, NewPayment | BankTransfer | DebitResult):  # It stores nothing.
            [answer] = receive_file(desk, PaymentFile([(row, entry)], 1, ()))
            return row, (row, None, answer)
        kind = type(entry).__name__
        return _key(entry), (row, kind, _adapter(kind).dump_python(entry, mode="json"))

    task = TakeEntries(of="payments", given={"user": desk.user}, check=check)
    entries = (keyed(*each) for each in file.entries)
    answers = shared_out(crew, task, entries, -(-file.rows // SHARD_ROWS), progress)
    return map(AddedPayment.model_validate, answers)


class DebitCrew(NamedTuple):
    """A `DebitWork` that has a crew do it. `progress` is told of the customers looked at."""

    crew: Crew
    desk: bank.Desk
    progress: Progress
    check: bool

    def request(self, batch: DebitBatch) -> Iterator[DebitLine]:
        """Goes round the shards until all are sealed. A shard's debits are numbered, so it has one worker."""
        given = {"user": self.desk.user, "batch": batch.document()}
        task = TakeEntries(of="debits", given=given, check=self.check)
        shards, done = self.desk.debits.shards, 0
        reached = dict.fromkeys(range(shards), "")
        while reached:
            answers = shared_out(self.crew, task, [(each[0], each) for each in reached.items()], shards)
            reached = {}
            for shard, lines, last, *checked in answers:
                if checked:
                    self.desk.debits.add_checked(
                        batch, shard, [Debit.model_validate(each) for each in checked]
                    )
                yield from map(DebitLine.model_validate, lines)
                if last:
                    reached[shard] = last
                    self.progress(done := done + SHARD_ROWS)

    def standing(self, batch: DebitBatch) -> Iterator[tuple[Debit, DebitLine, BankAccount]]:
        debits = ((at // SHARD_ROWS, each) for at, each in enumerate(self.desk.debits.debits(batch)))
        task = TakeEntries(of="orders", given={"user": self.desk.user})
        for debit, line, account in shared_out(self.crew, task, debits, batch.count, self.progress):
            yield (
                Debit.model_validate(debit),
                DebitLine.model_validate(line),
                BankAccount.model_validate(account),
            )


def take(task: TakeEntries, documents: Sequence[Any], at: Desk, scratch: Table | None) -> Iterable[Any]:
    """Does a shard's entries, and gives an answer for each. With `scratch`, it writes nowhere else."""
    accounts = (dry_run_on(at.billing, scratch) if scratch else at.billing).bills.accounts()
    desk = desk_of(replace(at.office, accounts=accounts), task.given["user"])
    if task.of == "payments":
        return _receive(desk, documents)
    if task.of == "orders":
        stood = ((each, *as_it_stands(desk.office, Debit.model_validate(each))) for each in documents)
        return [(each, line.document(), account.model_dump(mode="json")) for each, line, account in stood]
    batch = DebitBatch.model_validate(task.given["batch"])
    [(shard, after)] = documents
    lines, last = request_some(desk, batch, shard, after, SHARD_ROWS)
    checked = StoredDebits(StoredAccounts(scratch)).debits(batch) if scratch else ()
    return [(shard, [each.document() for each in lines], last, *(each.document() for each in checked))]


def _receive(desk: bank.Desk, documents: Sequence[Any]) -> list[Any]:
    entries = [(row, _adapter(kind).validate_python(entry)) for row, kind, entry in documents if kind]
    groups = {each.group for _, each in entries if isinstance(each, DebitResult)}
    added = receive_file(desk, PaymentFile(entries, len(entries), groups))
    return [next(added).document() if kind else answer for _, kind, answer in documents]


def _key(entry: NewPayment | BankTransfer | DebitResult) -> str:
    """Gives what the entries whose order matters have in common, as a transfer and its cancellation do."""
    if isinstance(entry, BankTransfer):
        return likeness(entry)
    return entry.customer_number if isinstance(entry, NewPayment) else entry.code or ""


@cache
def _adapter(kind: str) -> TypeAdapter[Any]:
    return TypeAdapter(_KINDS[kind])
