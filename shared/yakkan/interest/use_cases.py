"""Interest on bills that were paid late."""

from yakkan.core.fields import parse
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.interest.engine import work_out_interest
from yakkan.interest.overdue_bill import OverdueBill
from yakkan.interest.request import Debt, InterestRequest
from yakkan.interest.result import LateInterest
from yakkan.pricing.dates import early_end
from yakkan.terms.model import Terms
from yakkan.terms.source import TermsSource, terms_in_force


def late_interest(document: object, source: TermsSource) -> LateInterest:
    """Answers an `InterestRequest`, or its decoded JSON. Raises `Problem` if it is refused."""
    request = parse(InterestRequest, document)
    overdue = [
        OverdueBill.open(debt, _terms_of(debt, source, request.terms, prefix), prefix)
        for prefix, debt in request.debts()
    ]
    return work_out_interest(request, overdue)


def _terms_of(debt: Debt, source: TermsSource, terms_id: str, prefix: str) -> Terms:
    if debt.due_date and not debt.period:
        return terms_in_force(source, terms_id, debt.due_date, f"{prefix}due_date")
    if debt.period and not debt.due_date:
        if ended := early_end(debt.period, debt.supply_end):
            return terms_in_force(source, terms_id, ended, f"{prefix}supply_end")
        return terms_in_force(source, terms_id, debt.period.reading, f"{prefix}period.reading")
    raise Problem.at(f"{prefix}due_date", message("give either it, or the period from which to work it out"))
