"""Questions about a contract."""

from yakkan.core.problems import ProblemCode
from yakkan.lifetime.request import ContractRequest
from yakkan.lifetime.result import ContractAnswer
from yakkan.lifetime.use_cases import contract_question
from yakkan.platform.http.routing import Call, Routes
from yakkan.terms.source import TermsSource

routes = Routes[TermsSource]("partner")

_PROBLEMS: tuple[ProblemCode, ...] = (
    "invalid_request",
    "contract_not_allowed",
    "no_terms_in_force",
    "too_large",
)


@routes.add(
    "POST",
    "/v1/contract",
    "Give the dates and costs of leaving, changing, renewal, new prices, arrears or illicit use",
    body=ContractRequest,
    problems=_PROBLEMS,
)
def post_contract(call: Call, terms: TermsSource) -> ContractAnswer:
    return contract_question(call.json(), terms)
