"""Questions about a contract."""

from yakkan.core.fields import parse
from yakkan.lifetime.engine import answer_question
from yakkan.lifetime.request import ContractRequest
from yakkan.lifetime.result import ContractAnswer
from yakkan.terms.source import TermsSource, terms_in_force


def contract_question(document: object, source: TermsSource) -> ContractAnswer:
    """Answers a `ContractRequest`, or its decoded JSON. Raises `Problem` if it is refused."""
    request = parse(ContractRequest, document)
    name, day = request.question
    return answer_question(request, terms_in_force(source, request.terms, day, f"{name}.on"))
