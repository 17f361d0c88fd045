"""What comes off the base when supply was suspended or failed."""

from collections import Counter
from datetime import date

from yakkan.core.exact import number_text
from yakkan.core.money import NO_SEN, divide_sen, yen_text
from yakkan.pricing.charges.registry import prices
from yakkan.pricing.draft import Draft
from yakkan.pricing.interruptions import suspended_days
from yakkan.pricing.part import Part
from yakkan.pricing.request import Outage
from yakkan.terms.charges.interruptions import OutageDiscount, SuspensionDiscount


@prices(SuspensionDiscount)
def suspension_discount(rule: SuspensionDiscount, part: Part, draft: Draft) -> None:
    if not draft.request.contract.suspensions:
        return
    suspended = suspended_days(draft, part.span) - part.stopped
    reduced_already = not draft.kwh and any(
        charge.is_reduced_without_use() for charge in part.compiled.charges
    )
    if not suspended or reduced_already:
        return
    base, days, share = draft.sum_of(rule.of, [part]), part.days, rule.pays - 1
    draft.base_relief -= draft.add(
        rule,
        part,
        divide_sen(base * share * len(suspended), days),
        lambda: f"{yen_text(base)} × {number_text(share)} × {len(suspended)}日/{days}日",
    )


@prices(OutageDiscount)
def outage_discount(rule: OutageDiscount, part: Part, draft: Draft) -> None:
    outages = draft.request.contract.outages
    days = sum(map(part.span.holds, _outage_days(rule, outages))) if outages else 0
    if not days or not part.days:
        return
    charged = draft.sum_of(rule.of, [part])
    monthly = divide_sen(charged * part.proration_days, part.days) if part.proration_days else charged
    full = divide_sen(monthly * rule.percent * days, 100)
    discount = max(min(full, draft.sum_of(rule.of, draft.parts) - draft.base_relief), NO_SEN)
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
        if announced and (outage.date - announced).days >= rule.notice_days:
            # Only the first such work is left out, even if it is too short to count anyway.
            minutes[outage.date] -= outage.minutes
            break
    return [day for day, total in minutes.items() if total >= rule.minutes]
