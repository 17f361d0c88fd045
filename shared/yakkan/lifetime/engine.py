"""Answers one question about a contract under one version of the terms."""

from collections.abc import Callable
from typing import Any

from yakkan.core.messages import message
from yakkan.core.problems import not_allowed
from yakkan.lifetime import deadlines, leaving
from yakkan.lifetime.answer import DraftAnswer
from yakkan.lifetime.penalty import penalty
from yakkan.lifetime.request import ContractRequest
from yakkan.lifetime.result import ContractAnswer
from yakkan.terms.model import Terms

_ANSWERERS: dict[str, Callable[[Any, DraftAnswer], None]] = {
    "start": deadlines.start,
    "invoice": deadlines.invoice,
    "renewal": deadlines.renewal,
    "leave": leaving.leave,
    "change": leaving.change,
    "price_change": deadlines.price_change,
    "arrears": deadlines.arrears,
    "penalty": penalty,
}


def answer_question(request: ContractRequest, terms: Terms) -> ContractAnswer:
    """Answers the request's one question under this version of the terms."""
    plans = [terms.plan(request.plan)] if request.plan else terms.plans.values()
    offered = {option for plan in plans for option in terms.options_of(plan)}
    for index, option in enumerate(request.contract.options):
        if option not in offered:
            detail = message("{option} is not on offer; there are no options", option=option)
            if offered:
                names = ", ".join(sorted(offered))
                detail = message("{option} is not on offer; there are {names}", option=option, names=names)
            raise not_allowed(f"contract.options[{index}]", detail)
    name, answer = request.question[0], DraftAnswer(terms, request)
    _ANSWERERS[name](getattr(request, name), answer)
    return answer.finished()
