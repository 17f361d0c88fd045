"""Interest on bills that were paid late."""

from typing import Any

from yakkan.core.fields import parse
from yakkan.core.problems import Problem
from yakkan.interest.engine import interest_statement
from yakkan.interest.overdue_bill import Account
from yakkan.interest.request import Debt, InterestRequest
from yakkan.terms.model import Terms
from yakkan.terms.source import TermsSource
from yakkan.terms.use_cases import terms_in_force


def late_interest(document: object, source: TermsSource) -> dict[str, Any]:
    """The answer to a request as decoded from JSON. Raises `Problem` if it is refused."""
    request = parse(InterestRequest, document)
    accounts = [
        Account.open(debt, _terms_of(debt, source, request.terms, prefix), prefix)
        for prefix, debt in request.debts()
    ]
    return interest_statement(request, accounts)


def _terms_of(debt: Debt, source: TermsSource, terms_id: str, prefix: str) -> Terms:
    if debt.due_date and not debt.period:
        return terms_in_force(source, terms_id, debt.due_date, f"{prefix}due_date")
    if debt.period and not debt.due_date:
        return terms_in_force(source, terms_id, debt.period.reading, f"{prefix}period.reading")
    raise Problem.at(f"{prefix}due_date", "give either it, or the period from which to work it out")
