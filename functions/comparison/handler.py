from yakkan.apps.environment import stored_tariff
from yakkan.comparison import routes as comparison
from yakkan.platform.http.handler import HttpHandler

handler = HttpHandler().serve(comparison.routes, stored_tariff())
