"""Finding terms, and telling partners what they offer."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from yakkan.core.exact import Exact, number_text
from yakkan.core.problems import Problem, ProblemCode
from yakkan.terms.model import Terms
from yakkan.terms.plan import Plan
from yakkan.terms.source import TermsSource


def versions_of(source: TermsSource, terms_id: str, code: ProblemCode = "invalid_request") -> Sequence[Terms]:
    versions = source.versions(terms_id)
    if not versions:
        known = ", ".join(source.ids()) or "none yet"
        raise Problem.at("terms", f"{terms_id[:80]} is not known; there are {known}", code)
    return versions


def terms_in_force(source: TermsSource, terms_id: str, day: date, field: str) -> Terms:
    """The version in force on that day. `field` is where the request gave the day."""
    versions = versions_of(source, terms_id)
    for terms in reversed(versions):
        if terms.effective <= day:
            return terms
    detail = f"{day} is before the first version of {terms_id}, in force from {versions[0].effective}"
    raise Problem.at(field, detail, "no_terms_in_force")


def list_terms(source: TermsSource) -> dict[str, Any]:
    return {"terms": [describe_terms(source, terms_id) for terms_id in source.ids()]}


def describe_terms(source: TermsSource, terms_id: str) -> dict[str, Any]:
    """The newest version's plans, and what a request must give for each. No price is listed."""
    versions = versions_of(source, terms_id, "not_found")
    newest = versions[-1]
    return {
        "id": newest.id,
        "retailer": newest.retailer,
        "title": newest.title,
        "areas": list(newest.areas),
        "versions": [{"effective": v.effective.isoformat(), "revision": v.revision} for v in versions],
        "plans": [_describe_plan(newest, plan_id, plan) for plan_id, plan in newest.plans.items()],
    }


def _describe_plan(terms: Terms, plan_id: str, plan: Plan) -> dict[str, Any]:
    size = plan.size
    units = {unit.name for unit in terms.unit_prices if unit.plan in (None, plan_id)}
    return {
        "id": plan_id,
        "name": plan.name,
        "clause": plan.clause,
        "voltage": plan.voltage,
        "size": size
        and {
            "field": size.unit,
            "required": not (size.optional or size.measured),
            "choices": plan.offered_sizes and list(plan.offered_sizes),
            "at_least": _text(size.at_least),
            "below": _text(size.below),
        },
        "options": sorted(terms.options_of(plan)),
        "contract_prices": sorted({name for rule in plan.charges for name, _ in rule.contract_prices()}),
        "unit_prices": [*sorted(units), "levy", *(["subsidy"] if plan.voltage != "extra_high" else [])],
    }


def _text(limit: Exact | None) -> str | None:
    return None if limit is None else number_text(limit)
