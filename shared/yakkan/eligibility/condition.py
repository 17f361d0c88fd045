"""How a rule states its check."""

from typing import NamedTuple

from yakkan.eligibility.result import Check, Outcome


class Condition(NamedTuple):
    """One condition of the terms: what they ask for (`limit`), and what the site has (`value`)."""

    rule: str
    clause: str
    limit: str | None = None
    value: str | None = None

    def check(self, outcome: Outcome, text: str, *missing: str) -> Check:
        """Gives the check. `text` is for the customer, and `missing` names fields of the site."""
        return Check(
            rule=self.rule,
            outcome=outcome,
            clause=self.clause,
            value=self.value,
            limit=self.limit,
            reason=text,
            missing=tuple(f"site.{field}" for field in missing),
        )

    def lacks(self, fact: str, *missing: str) -> Check:
        """Gives the check of a condition that needs a fact which the site does not give."""
        return self.check("review", f"{fact}が分からないため、確認が必要です。", *missing)
