"""Which plans a site may take."""

from datetime import date
from typing import Any

from yakkan.core.fields import parse
from yakkan.eligibility.engine import judge_plan
from yakkan.eligibility.request import EligibilityRequest, Site
from yakkan.eligibility.verdict import PlanVerdict, eligibility_document
from yakkan.terms.model import Terms
from yakkan.terms.source import TermsSource
from yakkan.terms.use_cases import terms_in_force


def judge_plans(site: Site, terms: Terms) -> list[PlanVerdict]:
    """Every plan's verdict and checks, in the terms' order. It refuses nothing."""
    return [judge_plan(site, terms, plan_id) for plan_id in terms.plans]


def eligibility(document: object, source: TermsSource, today: date) -> dict[str, Any]:
    """The answer to a request as decoded from JSON. Raises `Problem` if it is refused."""
    request = parse(EligibilityRequest, document)
    terms = terms_in_force(source, request.terms, request.on or today, "on")
    site, plan = request.site, request.plan
    return eligibility_document([judge_plan(site, terms, plan)] if plan else judge_plans(site, terms))
