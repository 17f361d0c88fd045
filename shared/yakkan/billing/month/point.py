"""What is stored of one supply point, as a month reads it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from yakkan.billing.history import BillHistory, HistoryEntry, StoredBill
from yakkan.billing.job import customer_digest
from yakkan.core.calendar import Span
from yakkan.customers.contract import StoredContract
from yakkan.metering.readings.supply_point import SupplyPointReadings


@dataclass(slots=True)
class Point:
    """A supply point's contracts, readings and history. Whole bills are fetched when they are needed."""

    supply_point: str
    contracts: Sequence[StoredContract]
    readings: SupplyPointReadings
    history: BillHistory
    fetch: Callable[[Iterable[tuple[str, int]]], dict[tuple[str, int], StoredBill]]
    _fetched: dict[int, StoredBill] = field(default_factory=dict)

    def stored(self, *entries: HistoryEntry) -> list[StoredBill]:
        """Gives the bills of those entries."""
        numbers, point = [each.number for each in entries], self.supply_point
        if wanted := [(point, number) for number in numbers if number not in self._fetched]:
            self._fetched |= {number: bill for (_, number), bill in self.fetch(wanted).items()}
        return [self._fetched[number] for number in numbers]

    def is_for(self, bill: HistoryEntry, contract: StoredContract) -> bool:
        """Tells whether a bill is that customer's. One with no customer number may be anyone's."""
        if bill.customer == customer_digest(contract.customer_number, None):
            return True
        return not bill.contract and "customer_number" not in self.stored(bill)[0].job

    def bills_of(self, contract: StoredContract, days: Span) -> list[HistoryEntry]:
        """Gives the contract's current bills that have any of those days, in order."""
        held = contract.days.overlap(days)
        found = (each for each in self.history.current if each.days.overlap(held).days)
        return sorted((each for each in found if self.is_for(each, contract)), key=lambda each: each.days)

    def cancellations_of(self, contract: StoredContract, days: Span) -> list[HistoryEntry]:
        """Gives the cancellations of the contract's bills for any of those days, oldest first."""
        held = contract.days.overlap(days)
        return [
            each
            for each in self.history.entries
            if each.cancels
            and each.days.overlap(held).days
            and self.is_for(self.history[each.cancels], contract)
        ]
