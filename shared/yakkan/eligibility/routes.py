"""Whether a site may take a plan."""

from yakkan.eligibility.request import EligibilityRequest
from yakkan.eligibility.result import Eligibility
from yakkan.eligibility.use_cases import eligibility
from yakkan.platform.clock import today
from yakkan.platform.http.routing import Call, Routes
from yakkan.terms.source import TermsSource

routes = Routes[TermsSource]("partner")


@routes.add(
    "POST",
    "/v1/eligibility",
    "Say whether a site may take a plan, or which plans it may take",
    body=EligibilityRequest,
    problems=("invalid_request", "no_terms_in_force", "too_large"),
)
def post_eligibility(call: Call, terms: TermsSource) -> Eligibility:
    return eligibility(call.json(), terms, today())
