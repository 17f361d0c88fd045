"""A bill's side of an account: its posting, and the late charges that its invoice collects.

The accounts' modules are imported where they are used, since a bill with no stored contract needs none.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import partial
from typing import TYPE_CHECKING, Self

from yakkan.billing.checks.stored_contract import customer_billed
from yakkan.billing.history import BillHistory, HistoryEntry, JobSource, StoredBill
from yakkan.billing.ports import Added, BillingStores
from yakkan.billing.result import InvoiceLine
from yakkan.billing.rows import Row
from yakkan.billing.use_cases.neighbours import Neighbours
from yakkan.core.calendar import Month, Span
from yakkan.core.exact import number_text
from yakkan.core.money import to_sen, yen_text
from yakkan.terms.source import TermsSource

if TYPE_CHECKING:
    from yakkan.accounts.account import Account
    from yakkan.accounts.lateness import LateCost
    from yakkan.accounts.outlook import Outlook
    from yakkan.accounts.ports import BillsEffect, OwnWrite
    from yakkan.accounts.postings import BillPosting
    from yakkan.billing.posted import Dates
    from yakkan.customers.contract import StoredContract


@dataclass(slots=True)
class Bookkeeper:
    """Posts one supply point's bills as they are decided, and reads no more of an account than it must.

    What it gives is stored in one write, which is refused if another bill took a late charge meanwhile.
    """

    neighbours: Neighbours
    stores: BillingStores
    contracts: Callable[[], Sequence["StoredContract"]]
    terms: TermsSource
    now: datetime
    month: Month | None = None  # Set if a month is billed from stored contracts.
    _outlooks: dict[str, "Outlook"] = field(default_factory=dict)
    _accounts: dict[str, "Account"] = field(default_factory=dict)

    @classmethod
    def at(cls, supply_point: str, stores: BillingStores, terms: TermsSource, now: datetime) -> Self:
        contracts = partial(stores.supplies.contracts_at, supply_point)
        return cls(Neighbours(supply_point, stores.bills, terms), stores, contracts, terms, now)

    def account_for(self, row: Row, replaced: HistoryEntry | None) -> str | None:
        """Gives the number of the account that a row's bill goes on, if it is for a stored contract."""
        if replaced and replaced.posting:
            return replaced.posting.customer_number
        number = row.job.customer_number
        return number if row.basis else customer_billed(number, row.days, self.contracts())

    def to_collect(self, number: str, obligation: date, history: BillHistory) -> list["LateCost"]:
        """Gives what a new bill collects from that account."""
        if not self._outlook(number).collects(obligation):
            return []
        from yakkan.accounts.late_charges import to_collect
        from yakkan.billing.use_cases.other_sites import still_to_bill

        account, here = self._account(number, history), self.neighbours.supply_point
        others = {each.supply_point for each in account.bills} - {here}
        to_come = still_to_bill(number, others, self.month, self.stores, self.terms) if self.month else ()
        # What was paid before an earlier bill of this month arose is left for that bill.
        earlier = max((day for day, point in to_come if (day, point) < (obligation, here)), default=date.min)
        return to_collect(account.latest(self.terms), Span(earlier, obligation))

    def lines_for(self, costs: Sequence["LateCost"]) -> tuple[InvoiceLine, ...]:
        """Gives those as the invoice shows them."""
        return tuple(
            InvoiceLine(
                code="late_interest" if each.kind == "interest" else each.kind,
                label=each.label,
                amount=yen_text(to_sen(each.unbilled)),
                clause=each.clause,
                working=each.working_on(self.neighbours.supply_point),
                tax_percent=None if each.kind == "interest" else number_text(each.terms.tax_percent),
            )
            for each in costs
        )

    def late_lines_of(self, entry: HistoryEntry) -> tuple[InvoiceLine, ...]:
        """Gives the lines with which a stored bill collected late charges."""
        return self._stored(entry).late_charges if entry.posting else ()

    def post(
        self,
        stored: StoredBill,
        number: str,
        dates: "Dates",
        costs: Sequence["LateCost"],
        history: BillHistory,
    ) -> list[Added]:
        """Adds a bill to the history with its posting, and gives what to store."""
        from yakkan.billing.posted import posting_of

        entry = stored.entry
        replaced = self._stored(history[entry.replaces]) if entry.replaces else None
        posting = posting_of(entry, stored, replaced, history, number, dates, self.now)
        effect, entry = self._effect(posting, costs, history), replace(entry, posting=posting)
        history.add(entry)
        return [stored.model_copy(update={"entry": entry}), effect]

    def cancel(
        self, bill: HistoryEntry, reason: str, source: JobSource, on: date, history: BillHistory
    ) -> list[Added]:
        """Adds a bill's cancellation to the history, with any posting, and gives what to store."""
        entry = history.cancellation_of(bill, reason, source)
        if not (number := self._account_of(bill)):
            history.add(entry)
            return [entry]
        from yakkan.billing.posted import posting_of

        dates = on, bill.posting.obligation if bill.posting else bill.days.end, None
        posting = posting_of(entry, None, self._stored(bill), history, number, dates, self.now)
        effect, entry = self._effect(posting, (), history), replace(entry, posting=posting)
        history.add(entry)
        return [entry, effect]

    def _account_of(self, bill: HistoryEntry) -> str | None:
        if bill.posting:
            return bill.posting.customer_number
        if not (bill.contract or self.contracts()):
            return None
        number: str | None = self._stored(bill).job.get("customer_number")
        return number if bill.contract else customer_billed(number, bill.days, self.contracts())

    def _effect(
        self, posting: "BillPosting", costs: Sequence["LateCost"], history: BillHistory
    ) -> "BillsEffect":
        from yakkan.accounts.ports import BillsEffect

        number = posting.customer_number
        is_first = all(not each.posting or each.posting.customer_number != number for each in history.entries)
        if (
            posting.kind == "invoice"
            and not costs
            and not self._outlook(number).is_changed_by_bill(posting.on, posting.due)
        ):
            if number in self._accounts:
                self._accounts[number] = self._accounts[number].with_bill(posting)
            return BillsEffect(posting, is_first)
        return BillsEffect(posting, is_first, self._write(posting, costs, history))

    def _write(self, posting: "BillPosting", costs: Sequence["LateCost"], history: BillHistory) -> "OwnWrite":
        from yakkan.accounts.late_charges import charge_for, put_right
        from yakkan.accounts.outlook import Outlook
        from yakkan.accounts.ports import OwnWrite

        number, on, by = posting.customer_number, posting.on, posting.by
        before, charges = self._account(number, history), (charge_for(each, posting.id, on) for each in costs)
        after = put_right(
            before.with_bill(posting).with_own(charges, by, self.now), self.terms, on, by, self.now
        )
        self._accounts[number] = replace(after, writes=before.writes + 1)
        self._outlooks[number] = Outlook.of(after.latest(self.terms))
        return OwnWrite(before.writes + 1, after.own[len(before.own) :], self._outlooks[number])

    def _outlook(self, number: str) -> "Outlook":
        if number not in self._outlooks:
            self._outlooks[number] = self.stores.bills.accounts().outlook(number)
        return self._outlooks[number]

    def _account(self, number: str, history: BillHistory) -> "Account":
        if number not in self._accounts:
            here = {self.neighbours.supply_point: [each.posting for each in history.entries if each.posting]}
            self._accounts[number] = self.stores.bills.accounts().account(number, here)
        return self._accounts[number]

    def _stored(self, entry: HistoryEntry) -> StoredBill:
        return self.neighbours.stored([entry])[entry.number]
