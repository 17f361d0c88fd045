"""Estimates of unmetered use."""

from yakkan.metering.request import EstimateRequest
from yakkan.metering.result import Estimate
from yakkan.metering.use_cases.estimate import estimate
from yakkan.platform.http.routing import Call, Routes
from yakkan.terms.source import TermsSource

routes = Routes[TermsSource]("partner")


@routes.add(
    "POST",
    "/v1/estimate",
    "Estimate the kWh that a faulty meter failed to record",
    body=EstimateRequest,
    problems=("invalid_request", "contract_not_allowed", "no_terms_in_force", "too_large"),
)
def post_estimate(call: Call, terms: TermsSource) -> Estimate:
    return estimate(call.json(), terms)
