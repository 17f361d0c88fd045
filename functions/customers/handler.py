from yakkan.apps.customers import has_contract_in, registry_on
from yakkan.apps.environment import table
from yakkan.billing.store import Bills
from yakkan.customers import routes as customers
from yakkan.customers.store import StoredCustomers
from yakkan.metering.readings import routes as readings
from yakkan.metering.store import StoredReadings
from yakkan.platform.clock import now
from yakkan.platform.http.handler import HttpHandler
from yakkan.terms.store.terms import StoredTerms

_table = table("CUSTOMERS_TABLE")
_registry = registry_on(_table, Bills(table("BILLS_TABLE")), StoredTerms(table("TERMS_TABLE")))
_readings = readings.ReadingServices(StoredReadings(_table), has_contract_in(StoredCustomers(_table)), now)

handler = HttpHandler().serve(customers.routes, _registry).serve(readings.routes, _readings)
