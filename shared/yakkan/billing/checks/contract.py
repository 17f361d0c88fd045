"""Whether a bill starts on the plan and size that are expected."""

from datetime import date

from yakkan.billing.checks.facts import Agreed, agreed_on
from yakkan.billing.checks.verdict import FailedCheck, failed_check
from yakkan.billing.job import Job
from yakkan.core.messages import message
from yakkan.pricing.part import size_text
from yakkan.terms.model import Terms


def contract_differs(job: Job, terms: Terms, last: Agreed) -> FailedCheck | None:
    """Fails a bill that does not start on what the last bill ended on, and states no change from it."""
    opening = agreed_on(job.request, job.days.start)
    if is_same(last, opening, terms) or is_same(last, agreed_on(job.request, date.min), terms):
        return None
    detail = message(
        "the last bill ended on {last}, and this one starts on {opening}; "
        "if the contract changed, give the old one with the change and its day",
        last=described(last, f"{last.terms} {last.plan}"),
        opening=described(opening, f"{opening.terms} {opening.plan}"),
    )
    text = (
        f"前回の請求は「{in_japanese(last, terms)}」でしたが、今回は「{in_japanese(opening, terms)}」です。"
        "契約変更の場合は、変更前の契約と、契約変更日・変更後の内容を入力してください。"
    )
    return failed_check("contract_differs", detail, text)


def is_same(expected: Agreed, given: Agreed, terms: Terms) -> bool:
    """Tells whether two are the same plan and size, as the terms of `given` round a size."""
    if (expected.terms, expected.plan) != (given.terms, given.plan):
        return False
    sizing = terms.plans[given.plan].size
    if expected.size is None or given.size is None:
        return expected.size == given.size or sizing is None or sizing.optional
    if sizing is None:
        return (expected.size, expected.unit) == (given.size, given.unit)
    return expected.unit == given.unit and sizing.rounded(expected.size) == sizing.rounded(given.size)


def described(agreed: Agreed, plan: str) -> str:
    return f"{plan} {size_text(agreed.size, agreed.unit)}" if agreed.size and agreed.unit else plan


def in_japanese(agreed: Agreed, terms: Terms) -> str:
    plan = terms.plans.get(agreed.plan) if agreed.terms == terms.id else None
    return described(agreed, plan.name if plan else f"{agreed.terms} {agreed.plan}")
