"""Whether a site may take each plan, and the checks that say so."""

from typing import Literal

from pydantic import Field

from yakkan.core.fields import SizeUnit
from yakkan.core.records import Record
from yakkan.terms.citation import Citation

Outcome = Literal["pass", "fail", "review", "note"]
Verdict = Literal["eligible", "review", "ineligible"]


class Check(Record):
    """One condition of a plan, tried on a site."""

    rule: str = Field(description="Which condition it is. Programs branch on this.")
    outcome: Outcome = Field(description="A `note` does not bear on the verdict.")
    clause: str = Field(description="The provision that sets the condition.")
    value: str | None = Field(description="What the site has, where that is known.")
    limit: str | None = Field(description="What the terms ask for.")
    reason: str = Field(description="What the customer reads, in Japanese.")
    missing: tuple[str, ...] = Field(description="The request's fields that would settle a `review`.")


class PlanCheck(Check):
    """A check, with the plan that it is for."""

    plan: str = Field(description="The plan's id.")


class PlanVerdict(Record):
    """Whether a site may take one plan."""

    plan: str = Field(description="The plan's id.")
    plan_name: str = Field(description="The plan's name.")
    verdict: Verdict = Field(description="Any `fail` makes it `ineligible`; otherwise any `review` decides.")
    size: dict[SizeUnit, str] | None = Field(
        description="The size as the plan rounds it, under the name that a price request gives it."
    )
    missing: tuple[str, ...] = Field(description="The request's fields that would settle a `review`.")


class Eligibility(Citation):
    """Which plans of one set of terms a site may take."""

    verdict: Verdict = Field(description="The best of the plans' verdicts.")
    eligible_plans: tuple[str, ...] = Field(description="The ids of the plans that are `eligible`.")
    missing: tuple[str, ...] = Field(description="The request's fields that would settle a `review`.")
    plans: tuple[PlanVerdict, ...] = Field(description="Each plan asked about, in the terms' order.")
    checks: tuple[PlanCheck, ...] = Field(description="Every condition tried, plan by plan.")
