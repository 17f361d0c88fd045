"""Answers one question about a contract under one version of the terms."""

from collections.abc import Callable
from typing import Any

from yakkan.core.problems import not_allowed
from yakkan.lifetime import deadlines, leaving
from yakkan.lifetime.answer import Answer
from yakkan.lifetime.penalty import penalty
from yakkan.lifetime.request import ContractRequest
from yakkan.terms.model import Terms

_ANSWERERS: dict[str, Callable[[Any, Answer], None]] = {
    "start": deadlines.start,
    "invoice": deadlines.invoice,
    "renewal": deadlines.renewal,
    "leave": leaving.leave,
    "change": leaving.change,
    "price_change": deadlines.price_change,
    "arrears": deadlines.arrears,
    "penalty": penalty,
}


def answer_question(request: ContractRequest, terms: Terms) -> Answer:
    plans = [terms.plan(request.plan)] if request.plan else terms.plans.values()
    offered = {option for plan in plans for option in terms.options_of(plan)}
    for index, option in enumerate(request.contract.options):
        if option not in offered:
            detail = f"{option} is not on offer; there are {', '.join(sorted(offered)) or 'no options'}"
            raise not_allowed(f"contract.options[{index}]", detail)
    name, answer = request.question[0], Answer(terms, request)
    _ANSWERERS[name](getattr(request, name), answer)
    return answer
