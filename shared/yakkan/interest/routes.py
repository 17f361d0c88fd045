"""Interest on bills that were paid late."""

from yakkan.interest.request import InterestRequest
from yakkan.interest.result import LateInterest
from yakkan.interest.use_cases import late_interest
from yakkan.platform.http.routing import Call, Routes
from yakkan.terms.source import TermsSource

routes = Routes[TermsSource]("partner")


@routes.add(
    "POST",
    "/v1/late-interest",
    "Work out interest and notice fees on bills that were paid late",
    body=InterestRequest,
    problems=("invalid_request", "contract_not_allowed", "no_terms_in_force", "too_large"),
)
def post_late_interest(call: Call, terms: TermsSource) -> LateInterest:
    return late_interest(call.json(), terms)
