"""Joins customers' contracts to the readings and bills that are kept beside them."""

from functools import partial

from yakkan.billing.history import BillHistory
from yakkan.billing.ports import BillStore
from yakkan.customers.result import AffectedBill
from yakkan.customers.store import StoredCustomers
from yakkan.customers.use_cases.writing import Registry
from yakkan.metering.readings.ports import HasContract
from yakkan.metering.store import StoredReadings
from yakkan.platform.clock import now
from yakkan.platform.storage.port import Table
from yakkan.terms.source import TermsSource


def registry_on(customers_table: Table, bills: BillStore, terms: TermsSource) -> Registry:
    """Gives what writing a contract depends on, in one book or stack."""
    return Registry(
        StoredCustomers(customers_table),
        terms,
        StoredReadings(customers_table).readings_at,
        partial(issued_bills, bills),
        now,
    )


def has_contract_in(customers: StoredCustomers) -> HasContract:
    """Gives the test of whether a supply point has a contract on any of some days."""
    return lambda point, days: any(each.days.overlap(days).days for each in customers.contracts_at(point))


def issued_bills(bills: BillStore, supply_point: str) -> list[AffectedBill]:
    """Gives the bills in force at a supply point."""
    return [
        AffectedBill(
            number=each.number, bill_month=each.month, first_day=each.days.start, last_day=each.days.last_day
        )
        for each in BillHistory(bills.entries(supply_point)).current
    ]
