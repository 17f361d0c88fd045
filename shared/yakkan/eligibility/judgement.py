"""What a plan's checks add up to."""

from collections.abc import Sequence
from typing import NamedTuple

from yakkan.core.exact import number_text
from yakkan.eligibility.result import Check, Eligibility, PlanCheck, PlanVerdict, Verdict
from yakkan.eligibility.size import ContractSize
from yakkan.terms.citation import cite
from yakkan.terms.model import Terms

_BEST_FIRST: tuple[Verdict, ...] = ("eligible", "review", "ineligible")


class JudgedPlan(NamedTuple):
    """A plan with every check of it on one site."""

    terms: Terms
    plan: str
    size: ContractSize | None  # Rounded as pricing takes it. None where the site has none in the plan's unit.
    checks: tuple[Check, ...]

    @property
    def verdict(self) -> Verdict:
        outcomes = {check.outcome for check in self.checks}
        return "ineligible" if "fail" in outcomes else "review" if "review" in outcomes else "eligible"

    def shown(self) -> PlanVerdict:
        """Gives the verdict as it is served."""
        return PlanVerdict(
            plan=self.plan,
            plan_name=self.terms.plans[self.plan].name,
            verdict=self.verdict,
            size={self.size.unit: number_text(self.size.value)} if self.size else None,
            missing=_missing(self.checks),
        )


def sum_up(plans: Sequence[JudgedPlan]) -> Eligibility:
    """Gives the answer for one plan, or for several of the same terms."""
    checks = tuple(PlanCheck(plan=each.plan, **dict(check)) for each in plans for check in each.checks)
    return Eligibility(
        **cite(plans[0].terms),
        verdict=min((each.verdict for each in plans), key=_BEST_FIRST.index),
        eligible_plans=tuple(each.plan for each in plans if each.verdict == "eligible"),
        missing=_missing(checks),
        plans=tuple(each.shown() for each in plans),
        checks=checks,
    )


def _missing(checks: Sequence[Check]) -> tuple[str, ...]:
    return tuple(sorted({field for check in checks for field in check.missing}))
