"""Monthly charges, and the power factor's step on them."""

from yakkan.core.exact import divide, number_text, percent_of
from yakkan.core.money import Sen, yen_text
from yakkan.pricing.draft import Draft
from yakkan.pricing.exact_bill import Working
from yakkan.pricing.part import Part
from yakkan.terms.charges import Base, BaseFlat, BasePerUnit, BaseTable, MinimumCharge, PowerFactor


def base_table(rule: BaseTable, part: Part, draft: Draft) -> None:
    price = rule.prices[int(part.size)]
    _add(rule, part, draft, price, lambda: f"{part.size_text}: {yen_text(price)}")


def base_per_unit(rule: BasePerUnit, part: Part, draft: Draft) -> None:
    price, per = part.price(rule.price), rule.per
    monthly = divide(part.size * price, per)
    _add(rule, part, draft, monthly, lambda: f"{part.size_text}{f' ÷ {per}' * (per > 1)} × {yen_text(price)}")


def base_flat(rule: BaseFlat, part: Part, draft: Draft) -> None:
    price = part.price(rule.price)
    _add(rule, part, draft, price, lambda: f"1契約 × {yen_text(price)}")


def minimum_charge(rule: MinimumCharge, part: Part, draft: Draft) -> None:
    price = part.price(rule.price)
    part.covers, part.block = rule.covers_kwh, part.shrunk(rule.covers_kwh, rule.shrink)
    draft.block = draft.block + part.block if rule.shrink else part.block
    shrunk = (
        rule.shrink.remark(rule.covers_kwh, part.span.days, part.over) if rule.shrink and part.over else ""
    )
    _add(rule, part, draft, price, lambda: f"最初の{part.block} kWhまで{shrunk}: {yen_text(price)}")


def _add(rule: Base, part: Part, draft: Draft, monthly: Sen, working: Working) -> None:
    if draft.kwh or rule.no_use == 1:
        draft.add_monthly(rule, part, monthly, working)
    else:
        share = rule.no_use
        draft.add_monthly(
            rule, part, monthly * share, lambda: f"{working()} × {number_text(share)}（不使用）"
        )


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
        percent_of(base, percent),
        lambda: f"{yen_text(base)} × {number_text(percent)}%（力率{number_text(factor)}%）",
    )
