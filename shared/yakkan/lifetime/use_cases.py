"""Questions about a contract."""

from typing import Any

from yakkan.core.fields import parse
from yakkan.lifetime.engine import answer_question
from yakkan.lifetime.request import ContractRequest
from yakkan.terms.source import TermsSource
from yakkan.terms.use_cases import terms_in_force


def contract_question(document: object, source: TermsSource) -> dict[str, Any]:
    request = parse(ContractRequest, document)
    name, day = request.question
    return answer_question(request, terms_in_force(source, request.terms, day, f"{name}.on")).document()
