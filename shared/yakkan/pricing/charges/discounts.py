"""Discounts, and the monthly minimum that limits them."""

from collections.abc import Sequence

from yakkan.core.exact import number_text
from yakkan.core.money import NO_SEN, Sen, divide_sen, yen_text
from yakkan.pricing.charges.registry import prices
from yakkan.pricing.draft import Draft
from yakkan.pricing.part import Part
from yakkan.pricing.working import Working
from yakkan.terms.charges.discounts import FixedDiscount, LowUseDiscount, MinimumMonthly, PercentDiscount


@prices(LowUseDiscount)
def low_use_discount(rule: LowUseDiscount, part: Part, draft: Draft) -> None:
    price = part.price(rule.price)
    threshold = part.shrunk(rule.up_to * part.size, rule.shrink)
    if (part.kwh if rule.shrink else draft.kwh) <= threshold:
        _add(
            rule,
            part,
            draft,
            -part.size * price,
            lambda: f"使用量が{number_text(threshold)} kWh以下: {part.size_text} × {yen_text(-price)}",
        )


@prices(FixedDiscount)
def fixed_discount(rule: FixedDiscount, part: Part, draft: Draft) -> None:
    price = part.price(rule.price)
    _add(rule, part, draft, -price, lambda: f"1契約 × {yen_text(-price)}")


def _add(
    rule: LowUseDiscount | FixedDiscount, part: Part, draft: Draft, monthly: Sen, working: Working
) -> None:
    days, billed = part.span.days, draft.billed.days
    if rule.prorated:
        draft.add_monthly(rule, part, monthly, working)
    elif days == billed:
        draft.add(rule, part, monthly, working)
    else:
        # The parts of a split period share what a bill gets once.
        draft.add(
            rule, part, divide_sen(monthly * days, billed), lambda: f"{working()} × {days}日/{billed}日"
        )


@prices(PercentDiscount)
def percent_discount(rule: PercentDiscount, parts: Sequence[Part], draft: Draft) -> None:
    amount, percent = draft.sum_of(rule.of, parts), -rule.percent
    draft.add(
        rule, None, divide_sen(amount * percent, 100), lambda: f"{yen_text(amount)} × {number_text(percent)}%"
    )


@prices(MinimumMonthly)
def minimum_monthly(rule: MinimumMonthly, parts: Sequence[Part], draft: Draft) -> None:
    if rule.prorated:
        minimum = sum((part.prorate(part.price(rule.price)) for part in parts), NO_SEN)
    else:
        minimum = parts[-1].price(rule.price)
    amount = draft.sum_of(rule.of, parts)
    if amount < minimum:
        draft.add(rule, None, minimum - amount, lambda: f"{yen_text(minimum)} − {yen_text(amount)}")
