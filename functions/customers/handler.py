from yakkan.apps.customers import registry_on
from yakkan.apps.environment import table
from yakkan.billing.store import Bills
from yakkan.customers import routes as customers
from yakkan.platform.http.handler import HttpHandler
from yakkan.terms.store.terms import StoredTerms

_table = table("CUSTOMERS_TABLE")
_registry = registry_on(_table, Bills(table("BILLS_TABLE")), StoredTerms(table("TERMS_TABLE")))

handler = HttpHandler().serve(customers.routes, _registry)
