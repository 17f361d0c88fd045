"""Customers and contracts, for the retailer's other systems."""

from yakkan.customers.request import CustomerEntry, CustomersQuery, Withdrawal
from yakkan.customers.result import CustomerDetails, CustomerPage, EntryOutcome
from yakkan.customers.use_cases.lookup import list_customers, show_customer
from yakkan.customers.use_cases.writing import Registry, add_entry, withdraw
from yakkan.platform.http.routing import Call, Routes

routes = Routes[Registry]("operator")


@routes.add(
    "POST",
    "/v1/operator/customers",
    "Store a customer with a contract, a change or an end",
    body=CustomerEntry,
    problems=("invalid_request", "contract_not_allowed", "conflict", "not_found", "too_large"),
)
def post_customer(call: Call, registry: Registry) -> EntryOutcome:
    return add_entry(call.json(), registry, call.caller or "")


@routes.add(
    "POST",
    "/v1/operator/withdrawals",
    "Withdraw a contract, or a part of one, that was entered by mistake",
    body=Withdrawal,
    problems=("invalid_request", "contract_not_allowed", "conflict", "not_found", "too_large"),
)
def post_withdrawal(call: Call, registry: Registry) -> EntryOutcome:
    return withdraw(call.json(), registry, call.caller or "")


@routes.add(
    "GET",
    "/v1/operator/customers",
    "List or search customers",
    query=CustomersQuery,
    problems=("invalid_request",),
)
def get_customers(call: Call, registry: Registry) -> CustomerPage:
    return list_customers(registry.store, call.query(CustomersQuery))


@routes.add(
    "GET",
    "/v1/operator/customers/{customer_number}",
    "A customer with every contract and revision",
    problems=("not_found",),
)
def get_customer(call: Call, registry: Registry) -> CustomerDetails:
    return show_customer(registry.store, call.path["customer_number"])
