"""Where each tier begins and ends for one size and one length of period."""

from collections.abc import Sequence
from typing import NamedTuple

from yakkan.core.exact import Exact
from yakkan.core.money import Sen
from yakkan.terms.charges import SeasonalTier, Tier, Tiers
from yakkan.terms.common import Shrink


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
    rule: Tiers, tiers: Sequence[Tier], size: Exact, covers: Exact, start: Exact, days: int, over: int
) -> tuple[Rung, ...]:
    """The tiers from `start` kWh on, above the `covers` kWh that a whole month's minimum charge pays for."""
    shrink: Shrink | None = rule.shrink if over else None
    rungs = []
    for number, tier in enumerate(tiers, 1):
        end, remark = None, ""
        if tier.up_to is not None:
            width = max((tier.up_to * size if rule.per_unit else tier.up_to) - covers, 0)
            covers += width
            end = start + (shrink.apply(width, days, over) if shrink else width)
            remark = shrink.remark(width, days, over) if shrink else ""
        name = f"第{number}段階" if len(tiers) > 1 else ""
        summer_price = tier.summer_price if isinstance(tier, SeasonalTier) else None
        if end is None or end > max(start, 0):
            rungs.append(
                Rung(max(start, 0), end, tier.price, summer_price, name, labelled(rule, name), remark)
            )
        start = start if end is None else end
    return tuple(rungs)
