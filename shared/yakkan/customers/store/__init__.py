"""Customers, contracts and settings in a table."""

from yakkan.customers.store.customers import DryRunCustomers, StoredCustomers

__all__ = ["DryRunCustomers", "StoredCustomers"]
