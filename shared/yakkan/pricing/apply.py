"""Applies a plan's charges in order."""

from functools import lru_cache
from typing import Any

from yakkan.pricing.charges import FUNCTIONS
from yakkan.pricing.charges.registry import Pricer
from yakkan.pricing.compiled_plan import CompiledPlan
from yakkan.pricing.draft import Draft
from yakkan.pricing.part import Part
from yakkan.terms.charges import Charge


def apply_charges(draft: Draft) -> None:
    """Adds the lines of every charge that the contract's options allow."""
    parts, options = draft.parts, draft.request.contract.options
    if len(parts) == 1:
        for add_lines, rule, once_a_bill in _steps(parts[0].compiled, options):
            add_lines(rule, parts if once_a_bill else parts[0], draft)
        return
    for rule, its_parts in _merged(parts):
        if _applies(rule, options):
            _apply(rule, its_parts, draft)


def _applies(rule: Charge, options: tuple[str, ...]) -> bool:
    return rule.option is None or rule.option in options


@lru_cache(maxsize=1024)  # The tiered and time-of-use benchmark rows need this short way for one part.
def _steps(compiled: CompiledPlan, options: tuple[str, ...]) -> list[tuple[Pricer[Any], Charge, bool]]:
    return [
        (FUNCTIONS[type(rule)], rule, rule.once_a_bill)
        for rule in compiled.charges
        if _applies(rule, options)
    ]


def _apply(rule: Charge, parts: list[Part], draft: Draft) -> None:
    add_lines = FUNCTIONS[type(rule)]
    if rule.once_a_bill:
        before = len(draft.lines)
        add_lines(rule, parts, draft)
        draft.shared += tuple((line, parts) for line in draft.lines[before:] if not line.days)
    else:
        for part in parts:
            add_lines(rule, part, draft)


def _merged(parts: list[Part]) -> list[tuple[Charge, list[Part]]]:
    """Gives each rule with the parts it prices, in an order that keeps every plan's own.

    A rule that the plans share applies once, so that an amount rounded once a bill still is.
    """
    queues = {part.compiled: list(part.compiled.charges) for part in parts}
    steps: list[tuple[Charge, list[Part]]] = []
    while queues := {compiled: queue for compiled, queue in queues.items() if queue}:
        heads = {compiled: (queue[0], compiled.series_of(queue[0])) for compiled, queue in queues.items()}
        later = [(rule, compiled.series_of(rule)) for compiled, queue in queues.items() for rule in queue[1:]]
        step = min(heads.values(), key=lambda head: (head in later, head[0].waits_for_other_plans))
        sharing = [compiled for compiled, head in heads.items() if head == step]
        for compiled in sharing:
            queues[compiled].pop(0)
        steps.append((step[0], [part for part in parts if part.compiled in sharing]))
    return steps
