"""The checks on a bill that is about to be stored. docs/checks.md describes each, with its threshold."""

from yakkan.billing.checks.against_earlier import checks_against, checks_of_later, facts_wanted
from yakkan.billing.checks.alone import checks_alone
from yakkan.billing.checks.facts import BillFacts, EarlierBill, facts_of
from yakkan.billing.checks.verdict import CheckRefusal, FailedCheck, failed_check, judge

__all__ = [
    "BillFacts",
    "CheckRefusal",
    "EarlierBill",
    "FailedCheck",
    "checks_against",
    "checks_alone",
    "checks_of_later",
    "facts_of",
    "facts_wanted",
    "failed_check",
    "judge",
]
