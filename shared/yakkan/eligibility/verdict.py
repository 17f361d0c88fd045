"""The outcome of each rule, and what they add up to."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from yakkan.core.exact import Exact, divide, number_text
from yakkan.core.fields import SIZE_SYMBOLS, SizeUnit
from yakkan.terms.model import Terms

Outcome = Literal["pass", "fail", "review", "note"]
Verdict = Literal["eligible", "review", "ineligible"]

_BEST_FIRST: tuple[Verdict, ...] = ("eligible", "review", "ineligible")


class ContractSize(NamedTuple):
    """`unit` is the field of a price request that takes `value`."""

    unit: SizeUnit
    value: Exact

    @property
    def kw(self) -> Exact:
        return divide(self.value, 10) if self.unit == "amperes" else self.value

    def __str__(self) -> str:
        return f"{number_text(self.value)} {SIZE_SYMBOLS[self.unit]}"


class Check(NamedTuple):
    """`reason` is for the customer. A `note` does not bear on the verdict."""

    rule: str
    outcome: Outcome
    clause: str
    value: str | None
    limit: str | None
    reason: str
    missing: tuple[str, ...] = ()

    def document(self) -> dict[str, Any]:
        return self._asdict() | {"missing": list(self.missing)}


def lacking(rule: str, clause: str, limit: str, fact: str, *fields: str) -> Check:
    """The check of a rule that needs a fact which the site does not give."""
    reason = f"{fact}が分からないため、確認が必要です。"
    return Check(rule, "review", clause, None, limit, reason, tuple(f"site.{field}" for field in fields))


class PlanVerdict(NamedTuple):
    """`size` is rounded as pricing takes it, and is None where the site gives none in the plan's unit."""

    terms: Terms
    plan: str
    size: ContractSize | None
    checks: tuple[Check, ...]

    @property
    def verdict(self) -> Verdict:
        outcomes = {check.outcome for check in self.checks}
        return "ineligible" if "fail" in outcomes else "review" if "review" in outcomes else "eligible"

    @property
    def missing(self) -> list[str]:
        return sorted({field for check in self.checks for field in check.missing})

    def summary(self) -> dict[str, Any]:
        return {
            "plan": self.plan,
            "plan_name": self.terms.plans[self.plan].name,
            "verdict": self.verdict,
            "size": self.size and {self.size.unit: number_text(self.size.value)},
            "missing": self.missing,
        }


def eligibility_document(verdicts: Sequence[PlanVerdict]) -> dict[str, Any]:
    """The answer for one plan or several of the same terms. Its verdict is the best of theirs."""
    return {
        **verdicts[0].terms.citation(),
        "verdict": min((each.verdict for each in verdicts), key=_BEST_FIRST.index),
        "eligible_plans": [each.plan for each in verdicts if each.verdict == "eligible"],
        "missing": sorted({field for each in verdicts for field in each.missing}),
        "plans": [each.summary() for each in verdicts],
        "checks": [{"plan": each.plan, **check.document()} for each in verdicts for check in each.checks],
    }
