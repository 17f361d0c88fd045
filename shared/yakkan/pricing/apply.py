"""Applies a plan's charges in order."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

from yakkan.pricing.charges import adjustments, base, discounts, energy, interruptions, standby
from yakkan.pricing.compiled_plan import CompiledPlan
from yakkan.pricing.draft import Draft
from yakkan.pricing.part import Part
from yakkan.terms.charges import AnyCharge

Step = tuple[Callable[[Any, Any, Draft], None], AnyCharge, bool]

FOR_EACH_PART: dict[str, Callable[[Any, Part, Draft], None]] = {
    "base_table": base.base_table,
    "base_per_unit": base.base_per_unit,
    "base_flat": base.base_flat,
    "minimum_charge": base.minimum_charge,
    "power_factor": base.power_factor,
    "tiers": energy.tiers,
    "low_use_discount": discounts.low_use_discount,
    "fixed_discount": discounts.fixed_discount,
    "suspension_discount": interruptions.suspension_discount,
    "outage_discount": interruptions.outage_discount,
    "reserve": standby.reserve,
}

ONCE_A_BILL: dict[str, Callable[[Any, Sequence[Part], Draft], None]] = {
    "band_energy": energy.band_energy,
    "percent_discount": discounts.percent_discount,
    "minimum_monthly": discounts.minimum_monthly,
    "adjustment": adjustments.adjustment,
    "market_adjustment": adjustments.market_adjustment,
    "backup": standby.backup,
    "excess": standby.excess,
}


def apply_charges(draft: Draft) -> None:
    parts, options = draft.parts, draft.request.contract.options
    if len(parts) == 1:
        for apply, rule, for_each_part in _steps(parts[0].compiled, options):
            apply(rule, parts[0] if for_each_part else parts, draft)
        return
    for rule, its_parts in _merged(parts):
        if _applies(rule, options):
            apply, rule, for_each_part = _step(rule)
            for subject in its_parts if for_each_part else [its_parts]:
                before = len(draft.lines)
                apply(rule, subject, draft)
                if not for_each_part:
                    draft.shared += tuple((line, its_parts) for line in draft.lines[before:] if not line.days)


def _applies(rule: AnyCharge, options: tuple[str, ...]) -> bool:
    return rule.option is None or rule.option in options


def _step(rule: AnyCharge) -> Step:
    for_each_part = rule.kind in FOR_EACH_PART
    return FOR_EACH_PART[rule.kind] if for_each_part else ONCE_A_BILL[rule.kind], rule, for_each_part


@lru_cache(maxsize=1024)
def _steps(compiled: CompiledPlan, options: tuple[str, ...]) -> list[Step]:
    return [_step(rule) for rule in compiled.charges if _applies(rule, options)]


def _merged(parts: list[Part]) -> list[tuple[AnyCharge, list[Part]]]:
    """Each rule with the parts it prices, in an order that keeps every plan's own.

    A rule that the plans share applies once, so that an amount rounded once a bill still is.
    """
    queues = {part.compiled: list(part.compiled.charges) for part in parts}
    steps: list[tuple[AnyCharge, list[Part]]] = []
    while queues := {compiled: queue for compiled, queue in queues.items() if queue}:
        heads = {compiled: (queue[0], compiled.series_of(queue[0])) for compiled, queue in queues.items()}
        later = [(rule, compiled.series_of(rule)) for compiled, queue in queues.items() for rule in queue[1:]]
        # The outage discount waits for every plan's base, which is its cap.
        step = min(heads.values(), key=lambda head: (head in later, head[0].kind == "outage_discount"))
        sharing = [compiled for compiled, head in heads.items() if head == step]
        own = {compiled: queues[compiled].pop(0) for compiled in sharing}
        its_parts = [part for part in parts if part.compiled in own]
        if step[0].kind in FOR_EACH_PART:
            # Equal rules are not the same object, and a compiled plan keeps its ladders under its own.
            steps += [(own[part.compiled], [part]) for part in its_parts]
        else:
            steps.append((step[0], its_parts))
    return steps
