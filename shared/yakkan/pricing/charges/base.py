"""Monthly charges, and the power factor's step on them."""

from yakkan.core.exact import number_text
from yakkan.core.money import Sen, divide_sen, yen_text
from yakkan.pricing.charges.registry import prices
from yakkan.pricing.draft import Block, Draft
from yakkan.pricing.part import Part
from yakkan.pricing.working import Working
from yakkan.terms.charges.base import Base, BaseFlat, BasePerUnit, BaseTable, MinimumCharge, PowerFactor


@prices(BaseTable)
def base_table(rule: BaseTable, part: Part, draft: Draft) -> None:
    price = rule.prices[int(part.size)]
    _add(rule, part, draft, price, lambda: f"{part.size_text}: {yen_text(price)}")


@prices(BasePerUnit)
def base_per_unit(rule: BasePerUnit, part: Part, draft: Draft) -> None:
    price, per = part.price(rule.price), rule.per
    monthly = divide_sen(part.size * price, per)
    _add(rule, part, draft, monthly, lambda: f"{part.size_text}{f' ÷ {per}' * (per > 1)} × {yen_text(price)}")


@prices(BaseFlat)
def base_flat(rule: BaseFlat, part: Part, draft: Draft) -> None:
    price = part.price(rule.price)
    _add(rule, part, draft, price, lambda: f"1契約 × {yen_text(price)}")


@prices(MinimumCharge)
def minimum_charge(rule: MinimumCharge, part: Part, draft: Draft) -> None:
    price = part.price(rule.price)
    kwh, shrink, shrunk = part.shrunk(rule.covers_kwh, rule.shrink), rule.shrink, ""
    draft.blocks[part] = Block(kwh, rule.covers_kwh, shrinks=shrink is not None)
    if shrink and part.proration_days:
        shrunk = shrink.remark(rule.covers_kwh, part.days, part.proration_days)
    _add(rule, part, draft, price, lambda: f"最初の{kwh} kWhまで{shrunk}: {yen_text(price)}")


def _add(rule: Base, part: Part, draft: Draft, monthly: Sen, working: Working) -> None:
    if draft.kwh or rule.no_use == 1:
        draft.add_monthly(rule, part, monthly, working)
    else:
        share = rule.no_use
        draft.add_monthly(
            rule, part, monthly * share, lambda: f"{working()} × {number_text(share)}（不使用）"
        )


@prices(PowerFactor)
def power_factor(rule: PowerFactor, part: Part, draft: Draft) -> None:
    factor = draft.power_factor(part, with_no_use=rule.reference)
    points = rule.reference - factor
    if not points:
        return
    percent = rule.percent * (points if rule.each_point else 1 if points > 0 else -1)
    base = draft.sum_of(rule.of, [part])
    draft.add(
        rule,
        part,
        divide_sen(base * percent, 100),
        lambda: f"{yen_text(base)} × {number_text(percent)}%（力率{number_text(factor)}%）",
    )
