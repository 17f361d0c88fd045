"""The checks on a bill that is about to be stored. docs/checks.md describes each, with its threshold."""

from collections.abc import Sequence
from datetime import date

from yakkan.billing.checks.against_earlier import checks_against, checks_of_later, facts_wanted
from yakkan.billing.checks.alone import checks_alone
from yakkan.billing.checks.facts import BillFacts, EarlierBill, facts_of
from yakkan.billing.checks.verdict import CheckRefusal, FailedCheck, failed_check, judge
from yakkan.billing.job import Job
from yakkan.pricing.exact_bill import ExactBill
from yakkan.rates.rate import RateSource

__all__ = [
    "BillFacts",
    "CheckRefusal",
    "EarlierBill",
    "FailedCheck",
    "check_bill",
    "checks_of_later",
    "facts_of",
    "facts_wanted",
    "failed_check",
    "judge",
]


def check_bill(
    job: Job, priced: ExactBill, earlier: Sequence[EarlierBill], rates: RateSource, issued_on: date
) -> list[FailedCheck]:
    """Gives the checks that a bill fails. `earlier` is the supply point's other current bills."""
    return [*checks_alone(job, priced, rates, issued_on), *checks_against(job, priced, earlier)]
