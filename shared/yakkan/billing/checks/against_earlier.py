"""The checks of a bill against the supply point's other bills."""

from collections.abc import Sequence
from datetime import date

from yakkan.billing.checks.contract import contract_differs
from yakkan.billing.checks.facts import Agreed, BillFacts, EarlierBill
from yakkan.billing.checks.usage import demand_history_differs, index_break, unusual_usage
from yakkan.billing.checks.verdict import FailedCheck, failed_check
from yakkan.billing.job import Job
from yakkan.core.calendar import DAY, Span, japanese_day
from yakkan.core.messages import message
from yakkan.pricing.exact_bill import ExactBill
from yakkan.terms.model import Terms

# A bill of the same bill month, which may be stated a month off, lies within this of a bill's days.
_SAME_MONTH_WITHIN = 93 * DAY
_YEAR = 365 * DAY


def facts_wanted(days: Span, spans: Sequence[Span]) -> list[int]:
    """Gives the indexes of the bills whose facts matter: the last, those near, and those a year before."""
    start, end = days.start - _SAME_MONTH_WITHIN, days.end + _SAME_MONTH_WITHIN
    near, last_year = Span(start, end), Span(days.start - _YEAR - 31 * DAY, days.end - _YEAR + 31 * DAY)
    last = max((span.end for span in spans if span.end <= days.start), default=None)
    return [
        index
        for index, span in enumerate(spans)
        if span.end == last or span.overlap(near).days or span.overlap(last_year).days
    ]


def checks_against(job: Job, priced: ExactBill, earlier: Sequence[EarlierBill]) -> list[FailedCheck]:
    """Gives the checks that a bill fails beside the others, which may have been billed in any order."""
    if not earlier:
        return []
    start, customer = priced.billed.start, job.customer
    theirs = [each for each in earlier if each.customer == customer]
    before = sorted((each for each in earlier if each.days.end <= start), key=lambda each: each.days.end)
    own = _of_this_supply(job, [each for each in before if each.customer == customer])
    found = (
        _second_bill_of_month(job, priced, theirs),
        *_breaks(job, priced.terms, before[-1] if before else None, own),
        unusual_usage(priced, own),
    )
    return [each for each in found if each]


def checks_of_later(
    later: Job, number: int, terms: Terms, this: EarlierBill, was: EarlierBill | None, *, is_next: bool
) -> list[FailedCheck]:
    """Gives the checks that stored bill `number` would fail after `this`, but did not after what it `was`."""

    def breaks_after(bill: EarlierBill) -> list[FailedCheck]:
        own = _of_this_supply(later, [bill] if bill.customer == later.customer else [])
        return _breaks(later, terms, bill if is_next else None, own)

    known, days, found = breaks_after(was) if was else [], later.days, []
    for each in breaks_after(this):
        if each not in known:
            detail = message(
                "bill {number}, for {first} to {last}, does not follow on from this one; if this row is "
                "right, correct that bill too, or cancel it. Its own check would say: {detail}",
                number=number,
                first=days.start,
                last=days.last_day,
                detail=each.detail,
            )
            text = (
                f"後の期間の請求（請求番号 {number}、{japanese_day(days.start)}〜"
                f"{japanese_day(days.last_day)}）と合いません。今回の内容が正しければ、"
                f"その請求も訂正するか、取り消してください（その請求への指摘：{each.text}）。"
            )
            found.append(each.model_copy(update={"detail": detail, "text": text}))
    return found


def _breaks(
    job: Job, terms: Terms, last: EarlierBill | None, own: Sequence[EarlierBill]
) -> list[FailedCheck]:
    """Gives the ways in which a job does not go on from the supply point's last bill, or its customer's."""
    # Across days that are not billed yet, anything may have changed.
    adjoining = own[-1].facts if own and own[-1].days.end == job.days.start else None
    found = (
        index_break(job, last, is_own=last in own[-1:]) if last else None,
        demand_history_differs(job, terms, adjoining) if adjoining else None,
        contract_differs(job, terms, _closing(adjoining)) if adjoining else None,
        _after_supply_end(job, own),
    )
    return [each for each in found if each]


def _of_this_supply(job: Job, bills: Sequence[EarlierBill]) -> list[EarlierBill]:
    """Leaves out a customer's bills from before their supply last began."""
    starts = [job.request.contract.supply_start, *(each.facts.supply_start for each in bills if each.facts)]
    began = max(filter(None, starts), default=date.min)
    return [each for each in bills if each.days.end > began]


def _closing(facts: BillFacts) -> Agreed:
    return Agreed(facts.terms, facts.plan, facts.size, facts.unit)


def _second_bill_of_month(job: Job, priced: ExactBill, theirs: Sequence[EarlierBill]) -> FailedCheck | None:
    period, month = job.request.period, priced.bill_month
    for days, other_month, _, facts in theirs:
        if other_month != month or not facts:
            continue
        if (facts.previous_reading, facts.reading) != (period.previous_reading, period.reading):
            detail = message(
                "this customer's bill for {first} to {last} is also of {month}, where one metering period "
                "a month is expected; check the reading days, or in a file give bill_month",
                first=days.start,
                last=days.last_day,
                month=month,
            )
            text = (
                f"{month.japanese}分には、{japanese_day(days.start)}〜{japanese_day(days.last_day)}の請求が"
                "すでにあります。検針日を確認するか、請求月を指定してください。"
            )
            return failed_check("second_bill_of_month", detail, text)
    return None


def _after_supply_end(job: Job, own: Sequence[EarlierBill]) -> FailedCheck | None:
    ended = None
    stated = [(each.facts.supply_end, each.days.end) for each in own if each.facts]
    for end, billed_until in (*stated, (job.request.contract.supply_end, None)):
        # An end that was only announced can be put off. One that a bill reached is final.
        ended = end or ended
        if end and end == billed_until:
            break
    if ended is None or job.days.end <= ended:
        return None
    detail = message(
        "an earlier bill has this customer's supply here end on {ended}, and these days run to {last_day}; "
        "check whose they are, or give supply_start if the customer came back",
        ended=ended,
        last_day=job.days.last_day,
    )
    text = (
        f"このお客さまへの供給は{japanese_day(ended)}に終了しています。"
        "ご契約者を確認し、再開の場合は供給開始日を入力してください。"
    )
    return failed_check("after_supply_end", detail, text)
