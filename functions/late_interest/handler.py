from yakkan.apps.environment import stored_tariff
from yakkan.interest import routes as late_interest
from yakkan.platform.http.handler import HttpHandler

handler = HttpHandler().serve(late_interest.routes, stored_tariff().terms)
