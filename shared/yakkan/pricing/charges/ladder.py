"""Where each tier begins and ends for one size and one length of period."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from yakkan.core.exact import Exact
from yakkan.core.money import Sen
from yakkan.terms.charges.energy import SeasonalTier, Tier, Tiers


class Rung(NamedTuple):
    start: Exact
    end: Exact | None
    price: Sen
    summer_price: Sen | None
    name: str
    label: str
    remark: str  # how its width was shrunk


def labelled(rule: Tiers, name: str) -> str:
    return f"{rule.label}（{name}）" if name else rule.label


def ladder(
    rule: Tiers,
    size: Exact,
    monthly_block: Exact,
    start: Exact,
    day_ratio: tuple[int, int] | None,
    tiers: Sequence[Tier] | None = None,
) -> tuple[Rung, ...]:
    """Gives the rule's tiers, or the contract's `tiers`, from `start` kWh on.

    They lie above `monthly_block`, the kWh for which a whole month's minimum charge pays. `day_ratio` is the
    days billed and the days that make a month, if their widths shrink.
    """
    tiers = rule.tiers if tiers is None else tiers
    shrink, below = rule.shrink, monthly_block
    rungs = []
    for number, tier in enumerate(tiers, 1):
        end, remark = None, ""
        if tier.up_to is not None:
            width = max((tier.up_to * size if rule.per_unit else tier.up_to) - below, 0)
            below += width
            if shrink and day_ratio:
                width, remark = shrink.apply(width, *day_ratio), shrink.remark(width, *day_ratio)
            end = start + width
        name = f"第{number}段階" if len(tiers) > 1 else ""
        summer_price = tier.summer_price if isinstance(tier, SeasonalTier) else None
        if end is None or end > max(start, 0):
            rungs.append(
                Rung(max(start, 0), end, tier.price, summer_price, name, labelled(rule, name), remark)
            )
        start = start if end is None else end
    return tuple(rungs)


# The tiered benchmark row needs this cache.
ladder_in_terms = lru_cache(maxsize=4096)(ladder)
