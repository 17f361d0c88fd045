from yakkan.apps.environment import stored_tariff
from yakkan.platform.http.handler import HttpHandler
from yakkan.pricing import routes as pricing
from yakkan.terms import routes as terms

tariff = stored_tariff()
handler = HttpHandler().serve(pricing.routes, tariff).serve(terms.routes, tariff.terms)
