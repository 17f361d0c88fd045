"""Where bills and runs are kept: a stack's two tables, or the same items in one local file."""

from yakkan.billing.store.bills import Bills
from yakkan.billing.store.runs import Runs
from yakkan.billing.use_cases.bill import Book
from yakkan.platform.storage.port import Table

__all__ = ["Bills", "Runs", "book_on"]


def book_on(bills: Table, runs: Table) -> Book:
    return Book(Bills(bills, runs), Runs(runs))
