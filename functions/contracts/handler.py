from yakkan.apps.environment import stored_tariff
from yakkan.lifetime import routes as lifetime
from yakkan.metering import routes as metering
from yakkan.platform.http.handler import HttpHandler

terms = stored_tariff().terms
handler = HttpHandler().serve(lifetime.routes, terms).serve(metering.routes, terms)
