"""Making one row's bill: pricing it, adding what it carries, and checking it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple

from yakkan.billing.checks import (
    EarlierBill,
    FailedCheck,
    checks_against,
    failed_check,
    judge,
)
from yakkan.billing.checks.stored_contract import (
    checks_against_contracts,
    contract_of,
    difference_given,
    interest_given,
    issued_after_due_date,
)
from yakkan.billing.claims import Holder, check_is_newer, holder_of, was_cancelled
from yakkan.billing.history import BillHistory, HistoryEntry, StoredBill, correction_of
from yakkan.billing.history_notes import Held, history_notes
from yakkan.billing.invoice import amounts_of
from yakkan.billing.ports import Added, BillingStores
from yakkan.billing.result import BillCheck, JobResult
from yakkan.billing.rows import Row, differs_in_zeros
from yakkan.billing.runs import RunOptions
from yakkan.billing.use_cases.neighbours import Neighbours
from yakkan.billing.use_cases.posting import Bookkeeper
from yakkan.billing.use_cases.priced import PricedRow
from yakkan.core.messages import message
from yakkan.pricing.dates import obligation_date
from yakkan.pricing.exact_bill import ExactBill
from yakkan.pricing.result import Bill
from yakkan.rates.tariff import Tariff

if TYPE_CHECKING:
    from yakkan.customers.contract import StoredContract

# Who accepted a check in a job that came straight to the queue.
SENDER = "the job's sender"
# A stored contract knows these better than the last bill does.
_KNOWN_BY_CONTRACT = ("contract_differs", "after_supply_end")
# A month works out these itself.
_KNOWN_BY_MONTH = (*_KNOWN_BY_CONTRACT, "demand_history_differs", "correction_undone")


class Step(NamedTuple):
    """What billing a row adds to the history: its bill, after a cancellation if it takes another's."""

    row: Row
    added: Sequence[Added]
    result: JobResult


@dataclass(slots=True)
class Issuing:
    """Makes one supply point's bills."""

    supply_point: str
    tariff: Tariff
    stores: BillingStores
    options: RunOptions
    now: datetime
    priced: Mapping[Row, PricedRow] = field(default_factory=dict)  # The rows that were priced ahead.
    neighbours: Neighbours = field(init=False)
    _contracts: Sequence["StoredContract"] | None = None

    def __post_init__(self) -> None:
        self.neighbours = Neighbours(self.supply_point, self.stores.bills, self.tariff.terms)

    def contracts(self) -> Sequence["StoredContract"]:
        if self._contracts is None:
            self._contracts = self.stores.supplies.contracts_at(self.supply_point)
        return self._contracts

    def bookkeeper(self) -> Bookkeeper:
        """Gives a bookkeeper that has posted nothing yet."""
        return Bookkeeper(
            self.neighbours, self.stores, self.contracts, self.tariff.terms, self.now, self.options.month
        )

    def holder(self, row: Row, target: HistoryEntry) -> Holder:
        """Tells whom a correction of that bill is for."""
        if row.customer == target.customer:
            return Holder.SAME
        return holder_of(row, self.neighbours.stored([target])[target.number])

    def step(
        self,
        row: Row,
        history: BillHistory,
        books: Bookkeeper,
        target: HistoryEntry | None,
        holder: Holder,
        staying: Sequence[HistoryEntry],
        others: Sequence[Held],
        later: Sequence[Held],
    ) -> Step | None:
        """Adds a row's bill to `history`, or gives None if `target` is that very bill.

        `staying` are the bills that it is checked against, and `later` what will follow it, in order.
        If it raises a refusal, it has added nothing.
        """
        job, replaced = row.job, None if holder is Holder.OTHER else target
        account = books.account_for(row, replaced)
        carried = history.to_carry(job, replaced, account)
        priced = self._priced(row)
        exact, bill = priced.exact, priced.bill
        obligation = obligation_date(exact.terms, job.request.period, job.request.contract.supply_end)
        # A revision keeps the late charges that it had, and collects no more.
        costs = books.to_collect(account, obligation, history) if account and not replaced else []
        given = interest_given(job, costs)
        costs = [] if given else costs
        late_lines = books.late_lines_of(replaced) if replaced else books.lines_for(costs)
        invoice, figures = priced.invoice_with(history.carried_lines(carried), late_lines)
        if replaced and (replaced.content, replaced.figures) == (row.content, figures):
            return None
        if job.correction:
            check_is_newer(row, target, history)
        else:
            for old in self._cancelled_for(row, history):
                # What either of them carries is no figure of its own.
                _, as_it_was = priced.invoice_with(
                    history.carried_lines(old.carried), books.late_lines_of(old)
                )
                if old.figures == as_it_was:
                    raise was_cancelled(old)

        issued_on = self.options.day_of_issue(self.now)
        theirs = self.neighbours.digests_of(job.customer_number, job.name, history.current)
        earlier = self.neighbours.earlier(row, staying, theirs)
        failed = [*priced.failed, *checks_against(job, exact, earlier)]
        failed += [*history_notes(row, history, target, carried, others, theirs), *_noted(bill), *given]
        failed += difference_given(job, account, history) if account and not replaced else []
        late = [] if replaced else issued_after_due_date(bill.due_date, issued_on)
        failed = self._beside_contracts(row, exact, failed, late)
        if later:
            this = EarlierBill(exact.billed, bill.bill_month, row.customer, priced.facts)
            failed += self._of_later(row, self.neighbours.broken_later(row, this, replaced, later, theirs))
        checks = self._kept(row, failed)

        cancelled, added = None, []
        if target and not replaced:
            cancelled = target.number
            added = books.cancel(target, job.correction or "", row.source, issued_on, history)
        # A correction that leaves out the customer number does not take the bill from its customer.
        same = replaced if holder is Holder.SAME else None
        customer = same.customer if same and not job.customer_number else row.customer
        entry = HistoryEntry(
            number=len(history.entries) + 1,
            days=exact.billed,
            month=bill.bill_month,
            revision=replaced.revision + 1 if replaced else 1,
            replaces=replaced.number if replaced else None,
            content=row.content,
            figures=figures,
            customer=customer,
            correction=job.correction and correction_of(job.correction, row.source.run),
            amounts=amounts_of(invoice),
            carried=carried,
            source=row.source,
            facts=priced.facts_text,
            contract=row.basis.contract_revision if row.basis else None,
            same_customer=same is not None and same.customer != customer,
        )
        stored = StoredBill(
            supply_point=self.supply_point,
            entry=entry,
            billed_at=self.now,
            job=row.document,
            bill=bill,
            invoice=invoice,
            checks=checks,
            basis=row.basis,
            late_charges=late_lines,
        )
        if account:
            is_dated = replaced and exact.terms.payment.shortfall
            dates = issued_on, obligation, self.options.due_date if is_dated else None
            added += books.post(stored, account, dates, costs, history)
        else:
            history.add(entry)
            added.append(stored)
        result = JobResult(
            outcome="billed",
            supply_point=self.supply_point,
            number=entry.number,
            cancels=cancelled,
            total=invoice.total,
            tax=invoice.tax,
            difference=history.difference(entry),
            detail=" ".join(sorted({*(each.code for each in bill.notes), *(each.code for each in checks)}))
            or None,
        )
        return Step(row, added, result)

    def _priced(self, row: Row) -> PricedRow:
        if not (priced := self.priced.get(row)):
            priced = PricedRow(row)
            list(priced.steps(self.tariff, self.options.day_of_issue(self.now)))
        return priced

    def _cancelled_for(self, row: Row, history: BillHistory) -> list[HistoryEntry]:
        """Finds each revision of the cancelled bills for a row's days that are, or may be, its customer's."""
        alike = (each for each in history.entries if each.days == row.days and not each.cancels)
        return [
            each
            for each in alike
            if history.latest_of(each).cancels
            and (
                self.neighbours.is_for(row, each) or differs_in_zeros(row.job.customer_number, each.customer)
            )
        ]

    def _of_later(self, row: Row, failed: list[FailedCheck]) -> list[FailedCheck]:
        """Gives what counts of the checks that a row makes later bills fail."""
        if row.basis or self.contracts():  # A stored contract may change between two bills.
            failed = [each for each in failed if each.code != "contract_differs"]
        # Months are corrected one at a time, so the next cannot have been put right yet.
        holds = not (row.basis and self.options.correction)
        return [each.model_copy(update={"holds": holds}) for each in failed]

    def _beside_contracts(
        self, row: Row, priced: ExactBill, failed: list[FailedCheck], late: list[FailedCheck]
    ) -> list[FailedCheck]:
        """Gives the failed checks once stored contracts have had their say. `late` counts only with one."""
        if row.basis:
            return [*(each for each in failed if each.code not in _KNOWN_BY_MONTH), *row.failed, *late]
        if not (contracts := self.contracts()):
            return failed
        found = checks_against_contracts(row.job, priced, contracts)
        if contract_of(row.job, contracts) is None:
            return [*failed, *found]
        return [*(each for each in failed if each.code not in _KNOWN_BY_CONTRACT), *found, *late]

    def _kept(self, row: Row, failed: Sequence[FailedCheck]) -> tuple[BillCheck, ...]:
        user = row.source.user or SENDER
        return tuple(
            BillCheck(
                code=each.code,
                detail=each.detail,
                text=each.text,
                accepted_by=user if each.accepted else None,
            )
            for each in judge(failed, (*self.options.accept, *row.job.accept), self.options.strict)
        )


def _noted(bill: Bill) -> list[FailedCheck]:
    if not any(note.code == "subsidy_unknown" for note in bill.notes):
        return []
    detail = message(
        "no subsidy is on record for {month}, so none is taken off; publish it, even if it is 0",
        month=bill.bill_month,
    )
    return [failed_check("subsidy_unknown", detail)]
