"""Whether what was metered goes on from the earlier bills."""

from collections.abc import Sequence

from yakkan.billing.checks.facts import BillFacts, EarlierBill
from yakkan.billing.checks.verdict import FailedCheck, failed_check
from yakkan.billing.job import Job
from yakkan.core.exact import number_text, round_half_up
from yakkan.core.messages import joined, message
from yakkan.pricing.exact_bill import ExactBill
from yakkan.pricing.sense import LONGEST_PERIOD_DAYS
from yakkan.terms.model import Terms

# Heating can double a month's use. A slipped digit makes it tenfold.
UNUSUAL_TIMES = 3
# About one household's month. An empty home that is lived in again passes any ratio on the way there.
SMALL_KWH = 300
# The few days after a move say little about a month's use, and the home may have stood empty in them.
SHORT_BILL_DAYS, TIMES_AFTER_SHORT_BILL, LEAST_KWH_A_DAY = 14, 10, 3


def index_break(job: Job, last: EarlierBill, *, is_own: bool) -> FailedCheck | None:
    """Fails a meter that does not go on from the supply point's last bill, whoever the tenant was."""
    meter, facts = job.meter, last.facts
    if meter is None or facts is None or facts.index is None:
        return None
    adjoins, details, texts = last.days.end == job.days.start, [], []
    # Over days that are not billed the index goes up, and between two tenants the meter may be changed.
    if meter.previous_index != facts.index if adjoins else is_own and meter.previous_index < facts.index:
        given, expected = number_text(meter.previous_index), number_text(facts.index)
        details.append(
            message(
                "the previous index is {given}, and the last bill ended on {expected}",
                given=given,
                expected=expected,
            )
        )
        texts.append(f"前回指示数 {given} が、前回の請求の指示数 {expected} と異なります。")
    if adjoins and facts.multiplier and meter.multiplier != facts.multiplier:
        given, expected = number_text(meter.multiplier), number_text(facts.multiplier)
        details.append(
            message(
                "the multiplier is {given}, and the last bill's was {expected}",
                given=given,
                expected=expected,
            )
        )
        texts.append(f"乗率 {given} が、前回の請求の乗率 {expected} と異なります。")
    if not details:
        return None
    detail = joined("; ", [*details, message("check the figures, unless the meter was changed")])
    return failed_check("index_break", detail, "".join(texts) + "計器の交換がなければ、値をご確認ください。")


def demand_history_differs(job: Job, terms: Terms, last: BillFacts) -> FailedCheck | None:
    """Fails a history that changes a month of the last bill's, or that gives another contract power."""
    contract, expected = job.request.contract, last.next_history
    sizing = terms.plans[job.request.plan].size
    if expected is None or contract.demand_history is None or not (sizing and sizing.measured):
        return None
    counted = sizing.measured.months - 1
    given = [round_half_up(kw) for kw in contract.demand_history[::-1][:counted]][::-1]
    same_months = all(ours == its for ours, its in zip(given[::-1], expected[::-1], strict=False))
    # After a removal of equipment the older months no longer count, so they may be given or not.
    is_reset = contract.equipment and contract.equipment.agreed_kw and contract.equipment.on <= job.days.start
    if same_months and (is_reset or max(given, default=0) == max(expected, default=0)):
        return None
    typed, right = (" ".join(map(str, months)) for months in (given, expected))
    detail = message(
        "the demand history is [{given}], and the last bill leaves it as [{expected}]; "
        "give that, oldest first, or correct the last bill",
        given=typed,
        expected=right,
    )
    text = (
        f"最大需要電力の履歴（{typed or 'なし'}）が、前回の請求から引き継ぐ履歴（{right or 'なし'}）と"
        "異なります。前月分まで、古い順に入力してください。"
    )
    return failed_check("demand_history_differs", detail, text)


def unusual_usage(priced: ExactBill, own: Sequence[EarlierBill]) -> FailedCheck | None:
    """Fails use a day that is far over the customer's last bill's, and last year's if there is one."""
    if priced.kwh <= SMALL_KWH or not own:
        return None
    last, billed, last_year = own[-1], priced.billed, priced.bill_month.plus(-12)
    # A bill from further back than the month before last is of another season.
    is_recent = (billed.start - last.days.end).days <= LONGEST_PERIOD_DAYS
    if last.facts is None or not is_recent:
        return None
    times = UNUSUAL_TIMES
    if last.days.days < SHORT_BILL_DAYS:
        times, kwh = TIMES_AFTER_SHORT_BILL, max(last.facts.kwh, LEAST_KWH_A_DAY * last.days.days)
        if priced.kwh * last.days.days <= times * kwh * billed.days:
            return None
    for each in (last, *(each for each in own if each.month == last_year)):
        if each.facts and priced.kwh * each.days.days <= UNUSUAL_TIMES * each.facts.kwh * billed.days:
            return None
    detail = message(
        "{kwh:,} kWh in {days} days is over {times} times the use a day of the last bill, "
        "{last_kwh:,} kWh in {last_days} days; check the reading",
        kwh=priced.kwh,
        days=billed.days,
        times=times,
        last_kwh=last.facts.kwh,
        last_days=last.days.days,
    )
    text = (
        f"使用量 {priced.kwh:,} kWh（{billed.days}日間）は、1日あたりで前回の {last.facts.kwh:,} kWh"
        f"（{last.days.days}日間）の{times}倍を超えています。検針値をご確認ください。"
    )
    return failed_check("unusual_usage", detail, text)
