"""The life of a day's request: opened, closed, and perhaps withdrawn. Each step may be run again."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from yakkan.accounts.account import Account
from yakkan.accounts.changes import reversal_of
from yakkan.accounts.payments.debits import Debit, DebitBatch, answers_to
from yakkan.accounts.payments.received import outstanding_requests
from yakkan.accounts.payments.request import DebitWithdrawal
from yakkan.accounts.payments.result import ListedRequest
from yakkan.accounts.postings import Reversal
from yakkan.accounts.use_cases.desk import Desk, retried
from yakkan.accounts.use_cases.post import post
from yakkan.core.messages import message
from yakkan.core.problems import Problem

_NEEDED = ("bank_code", "branch_code", "account_type", "account_number", "account_name", "originator_code")


def open_batch(desk: Desk, day: date) -> DebitBatch:
    """Gives the day's request that stands, or else opens one. Raises `Problem`."""

    def attempt() -> DebitBatch:
        last = _last(desk, day)
        if last and last.state in ("open", "closed"):
            return last
        if last and last.state == "withdrawn":
            _release(desk, last)  # Its withdrawal may have stopped halfway.
        bank = desk.office.customers.settings().bank
        if lacking := [f"bank.{name}" for name in _NEEDED if getattr(bank, name) is None]:
            detail = message(
                "the settings lack {names}; store them with `yakkan settings set`", names=", ".join(lacking)
            )
            raise Problem("invalid_request", detail)
        number, revision = (last.number + 1, last.revision + 1) if last else (1, 1)
        now = desk.office.clock()
        batch = DebitBatch(
            day=day, number=number, revision=revision, state="open", bank=bank, by=desk.user, at=now
        )
        desk.debits.put_batch(batch)
        return batch

    return retried(attempt)


def was_withdrawn(desk: Desk, day: date) -> bool:
    """Tells whether the day's last request was withdrawn, so that opening the next may first free debts."""
    return (last := _last(desk, day)) is not None and last.state == "withdrawn"


def seal_shard(desk: Desk, batch: DebitBatch, shard: int) -> None:
    def attempt() -> None:
        if not (place := desk.debits.place(batch, shard)).is_sealed:
            desk.debits.seal(batch, place)

    retried(attempt)


def close_batch(desk: Desk, opened: DebitBatch) -> DebitBatch:
    """Counts a request whose shards are all sealed. Raises `Problem` if it was withdrawn meanwhile."""

    def attempt() -> DebitBatch:
        batch = next(each for each in _of_day(desk, opened.day) if each.number == opened.number)
        if batch.state == "withdrawn":
            raise Problem("conflict", message("someone has just withdrawn this request; run this again"))
        if batch.state != "open":
            return batch
        count = total = 0
        for debit in desk.debits.debits(batch):
            count, total = count + 1, total + debit.amount
        return _put_next(desk, batch, state="closed" if count else "empty", count=count, total=total)

    return retried(attempt)


def withdraw_debits(desk: Desk, asked: DebitWithdrawal) -> ListedRequest:
    """Frees all that a day's request holds. Raises `Problem` if there is none, or it has results."""

    def attempt() -> DebitBatch:
        batch = _last(desk, asked.due)
        if batch is None or batch.state == "empty":
            raise Problem.at("due", message("no debits are requested for {day}", day=asked.due), "not_found")
        if batch.state == "withdrawn":
            return batch
        accounts = desk.office.accounts
        if any(answers_to(accounts.account(e.customer_number), e.posting) for e in desk.debits.debits(batch)):
            detail = message(
                "this request has results, so it reached the bank. To free a debit that has none, "
                "reverse its request with `yakkan accounts reverse`"
            )
            raise Problem("conflict", detail)
        return _put_next(desk, batch, state="withdrawn", reason=asked.reason)

    batch = retried(attempt)
    _release(desk, batch)
    return _listed(batch)


def list_requests(desk: Desk) -> Iterator[ListedRequest]:
    """Gives each request that asked for anything, oldest first."""
    return (_listed(each) for each in desk.debits.batches() if each.state != "empty")


def _listed(batch: DebitBatch) -> ListedRequest:
    said = batch.model_dump(include=set(ListedRequest.model_fields))
    return ListedRequest(**said, due=batch.day)


def _release(desk: Desk, batch: DebitBatch) -> None:
    def decide(debit: Debit, account: Account) -> list[Reversal]:
        if all(each.id != debit.posting for each in outstanding_requests(account)):
            return []
        return reversal_of(account, debit.posting, desk.office.today, batch.reason or "")

    for shard in range(desk.debits.shards):
        seal_shard(desk, batch, shard)
    for debit in desk.debits.debits(batch):
        post(desk.office, debit.customer_number, desk.user, partial(decide, debit))


def _of_day(desk: Desk, day: date) -> list[DebitBatch]:
    return [each for each in desk.debits.batches(f"{day:%m%d}") if each.day == day]


def _last(desk: Desk, day: date) -> DebitBatch | None:
    return next(reversed(_of_day(desk, day)), None)


def _put_next(desk: Desk, batch: DebitBatch, **changes: object) -> DebitBatch:
    made = {"revision": batch.revision + 1, "by": desk.user, "at": desk.office.clock()}
    desk.debits.put_batch(after := batch.model_copy(update=made | changes))
    return after
