from yakkan.apps.environment import table
from yakkan.billing.routes import routes
from yakkan.billing.store import stores_on
from yakkan.platform.http.handler import HttpHandler

handler = HttpHandler().serve(routes, stores_on(table("BILLS_TABLE"), table("RUNS_TABLE")))
