"""Which plans a site may take."""

from datetime import date

from yakkan.core.fields import parse
from yakkan.eligibility.engine import judge_plan
from yakkan.eligibility.judgement import sum_up
from yakkan.eligibility.request import EligibilityRequest
from yakkan.eligibility.result import Eligibility
from yakkan.terms.source import TermsSource, terms_in_force


def eligibility(document: object, source: TermsSource, today: date) -> Eligibility:
    """Answers an `EligibilityRequest`, or its decoded JSON. Raises `Problem` if it is refused."""
    request = parse(EligibilityRequest, document)
    terms = terms_in_force(source, request.terms, request.on or today, "on")
    plans = [request.plan] if request.plan else terms.plans
    return sum_up([judge_plan(request.site, terms, plan) for plan in plans])
