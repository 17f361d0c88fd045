"""What comes off the base when supply was suspended or failed."""

from collections import Counter
from datetime import date

from yakkan.core.calendar import Span
from yakkan.core.exact import divide, number_text, percent_of
from yakkan.core.money import yen_text
from yakkan.core.problems import Problem
from yakkan.pricing.draft import Draft
from yakkan.pricing.exact_bill import Note
from yakkan.pricing.part import Part
from yakkan.pricing.request import Outage
from yakkan.terms.charges import Base, OutageDiscount, SuspensionDiscount


def check_interruptions(draft: Draft) -> None:
    contract, billed = draft.request.contract, draft.billed
    outside = f"lies outside the billed days, {billed.start} to {billed.last_day}"
    for index, suspension in enumerate(contract.suspensions):
        if not billed.overlap(Span(suspension.start, suspension.until)).days:
            raise Problem.at(f"contract.suspensions[{index}]", outside)
    for index, outage in enumerate(contract.outages):
        if not billed.holds(outage.date):
            raise Problem.at(f"contract.outages[{index}].date", outside)
    kinds = {type(charge) for part in draft.parts for charge in part.compiled.charges}
    if (contract.suspensions and SuspensionDiscount not in kinds) or (
        contract.outages and OutageDiscount not in kinds
    ):
        draft.notes.append(
            Note("no_interruption_discount", "この約款では、供給の停止や中止による割引はありません。")
        )


def suspension_discount(rule: SuspensionDiscount, part: Part, draft: Draft) -> None:
    suspensions = draft.request.contract.suspensions
    if not suspensions:
        return
    suspended = {
        day for each in suspensions for day in part.span.overlap(Span(each.start, each.until)).each_day()
    }
    reduced_already = not draft.kwh and any(
        isinstance(c, Base) and c.no_use < 1 for c in part.compiled.charges
    )
    if not suspended or reduced_already:
        return
    base, days, share = draft.sum_of(rule.of, [part]), part.span.days, rule.pays - 1
    draft.base_relief -= draft.add(
        rule,
        part,
        divide(base * share * len(suspended), days),
        lambda: f"{yen_text(base)} × {number_text(share)} × {len(suspended)}日/{days}日",
    )


def outage_discount(rule: OutageDiscount, part: Part, draft: Draft) -> None:
    outages = draft.request.contract.outages
    days = sum(map(part.span.holds, _outage_days(rule, outages))) if outages else 0
    if not days:
        return
    charged = draft.sum_of(rule.of, [part])
    monthly = divide(charged * part.over, part.span.days) if part.over else charged
    full = percent_of(monthly, rule.percent * days)
    discount = max(min(full, draft.sum_of(rule.of, draft.parts) - draft.base_relief), 0)
    capped = "（基本料金が上限）" if discount < full else ""
    draft.base_relief -= draft.add(
        rule,
        part,
        -discount,
        lambda: f"{yen_text(monthly)} × {number_text(-rule.percent)}% × {days}日{capped}",
    )


def _outage_days(rule: OutageDiscount, outages: tuple[Outage, ...]) -> list[date]:
    counted = sorted((outage for outage in outages if not outage.caused_by_customer), key=lambda o: o.date)
    minutes: Counter[date] = Counter()
    for outage in counted:
        minutes[outage.date] += outage.minutes
    for outage in counted:
        announced = outage.maintenance_announced_on
        if (
            announced
            and (outage.date - announced).days >= rule.notice_days
            and minutes[outage.date] >= rule.minutes
        ):
            minutes[outage.date] -= outage.minutes
            break
    return [day for day, total in minutes.items() if total >= rule.minutes]
