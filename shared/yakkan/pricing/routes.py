"""The route that prices a bill."""

from yakkan.platform.http.routing import Call, Routes
from yakkan.pricing.request import PriceRequest
from yakkan.pricing.result import Bill
from yakkan.pricing.use_cases import price
from yakkan.rates.tariff import Tariff

routes = Routes[Tariff]("partner")


@routes.add(
    "POST",
    "/v1/price",
    "Price one metering period",
    body=PriceRequest,
    problems=(
        "invalid_request",
        "contract_not_allowed",
        "incomplete_usage",
        "no_terms_in_force",
        "rate_not_published",
        "too_large",
    ),
)
def post_price(call: Call, tariff: Tariff) -> Bill:
    return price(call.json(), tariff.terms, tariff.rates)
