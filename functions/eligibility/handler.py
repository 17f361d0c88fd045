from yakkan.apps.environment import stored_tariff
from yakkan.eligibility import routes as eligibility
from yakkan.platform.http.handler import HttpHandler

handler = HttpHandler().serve(eligibility.routes, stored_tariff().terms)
