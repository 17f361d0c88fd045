"""Whether a plan is worth pricing for a site. Eligibility alone would ask a household for its kW."""

from yakkan.comparison.months import UsedMonths
from yakkan.comparison.reasons import Reason
from yakkan.core.fields import SizeUnit
from yakkan.eligibility.engine import judge_plan
from yakkan.eligibility.request import History, Site, Use
from yakkan.eligibility.verdict import Check, ContractSize, PlanVerdict

SIZE_NAMES = {"amperes": "契約電流（A）", "kva": "契約容量（kVA）", "kw": "契約電力（kW）"}


def with_history(site: Site, usage: UsedMonths) -> Site:
    """The usage stands for the site's history, unless the site gives its own."""
    if site.history:
        return site
    months = tuple(Use.model_construct(kwh=each.kwh, days=each.span.days) for each in usage.months)
    return site.model_copy(update={"history": History.model_construct(months=months)})


def sized_from_amperes(site: Site, verdict: PlanVerdict) -> PlanVerdict:
    """A plan sized in kVA is judged again at 10 A = 1 kVA, where amperes are all that is known."""
    sizing = verdict.terms.plans[verdict.plan].size
    if verdict.size or not (site.amperes and sizing and sizing.unit == "kva"):
        return verdict
    amperes = ContractSize("amperes", site.amperes)
    kva = ContractSize("kva", amperes.kw)
    again = judge_plan(site.model_copy(update={"kva": kva.value}), verdict.terms, verdict.plan)
    if sizing.optional and again.verdict == "ineligible":
        return verdict  # Amperes only cap the demand that such a plan limits, so it stays for review.
    reason = f"契約電流 {amperes}を、10 A = 1 kVAとして{kva}に換算しました。"
    note = Check("size_from_amperes", "note", sizing.clause, str(kva), None, reason)
    return again._replace(checks=(note, *again.checks))


def misfits(site: Site, verdict: PlanVerdict) -> list[Reason]:
    """Empty if the plan fits, or may do so."""
    failed = [
        Reason("ineligible", check.reason, f"the rule {check.rule} fails", clause=check.clause)
        for check in verdict.checks
        if check.outcome == "fail"
    ]
    plan = verdict.terms.plans[verdict.plan]
    if failed or plan.size is None or not _is_another_kind(site, plan.size.unit):
        return failed
    unit = plan.size.unit
    text = f"{SIZE_NAMES[unit]}でご契約いただくプランのため、このご契約とは種類が異なります。"
    detail = f"the plan is sized in {unit}; give site.{unit} to compare it"
    return [Reason("other_size_unit", text, detail, f"site.{unit}", plan.size.clause)]


def _is_another_kind(site: Site, unit: SizeUnit) -> bool:
    """Lighting is sized in amperes, in kVA or by a single-phase breaker. Power is in kW or three-phase."""
    if getattr(site, unit) or (unit == "kva" and site.amperes):
        return False
    if site.breaker:
        return (site.breaker.wiring == "3p3w") != (unit == "kw")
    return bool(site.amperes or site.kva or site.kw)
