"""Tries every rule of a plan on a site."""

from yakkan.eligibility.condition import Condition
from yakkan.eligibility.judgement import JudgedPlan
from yakkan.eligibility.place import place_checks, voltage_check, wiring_check
from yakkan.eligibility.request import Site
from yakkan.eligibility.size import (
    combined_check,
    contract_size,
    load_factor_check,
    power_factor_check,
    size_checks,
)
from yakkan.terms.conditions import Conditions, Eligibility, VoltageRule
from yakkan.terms.model import Terms


def judge_plan(site: Site, terms: Terms, plan_id: str) -> JudgedPlan:
    """Gives every check of the plan on the site. Raises `Problem` only if there is no such plan."""
    plan = terms.plan(plan_id)
    general, own = terms.eligibility or Eligibility(), plan.conditions or Conditions()
    size, working = contract_size(site, plan)
    checks = [
        *place_checks(site, terms, plan, general),
        voltage_check(site, plan, size, general.voltage or VoltageRule(clause=plan.clause)),
        *working,
    ]
    if sizing := plan.size:
        checks += size_checks(size, plan, sizing)
        if own.combined:
            checks.append(combined_check(size, site.other_contract_kw, terms, sizing, own.combined))
        if own.load_factor:
            checks.append(load_factor_check(size, site.history, sizing, own.load_factor))
    if own.wiring:
        checks.append(wiring_check(site, own.wiring))
    if own.power_factor:
        checks.append(power_factor_check(site.power_factor, own.power_factor))
    checks += (Condition("advice", each.clause).check("note", each.text) for each in general.advice)
    return JudgedPlan(terms, plan_id, size, tuple(checks))
