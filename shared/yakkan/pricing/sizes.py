"""The size that a plan prices, from the one that a contract gives."""

from functools import lru_cache

from yakkan.core.exact import Exact, number_text
from yakkan.core.fields import SIZE_SYMBOLS, SizeUnit
from yakkan.core.messages import message
from yakkan.core.problems import Problem, not_allowed
from yakkan.pricing.compiled_plan import CompiledPlan
from yakkan.pricing.part import size_text
from yakkan.terms.plan import Sizing

NO_SIZE: tuple[Exact, SizeUnit] = (0, "kw")


@lru_cache(maxsize=4096)  # The tiered benchmark row needs this cache.
def priced_size(
    compiled: CompiledPlan,
    sizes: tuple[Exact | None, Exact | None, Exact | None],
    before: tuple[Exact, SizeUnit],
    has_history: bool,
    field: str,
) -> tuple[Exact, SizeUnit]:
    """Gives the size from the amperes, kVA and kW in `sizes`: 0 if it is to be measured or is not needed."""
    given = {unit: size for unit, size in zip(SIZE_SYMBOLS, sizes, strict=True) if size is not None}
    sizing = compiled.plan.size
    if sizing is None:
        if len(given) > 1:
            raise Problem.at(
                f"{field}.{[*given][1]}",
                message("give only one of these sizes: {units}", units=", ".join(given)),
            )
        return next(((size, unit) for unit, size in given.items()), before)
    unit = sizing.unit
    # A new plan keeps the old size only where it needs one in the same unit.
    size = given.get(unit) or (before[0] if before[1] == unit and not sizing.optional else 0)
    if not size and not sizing.optional and not (compiled.measured and has_history):
        if has_history and unit == "kw":
            detail = message(
                "must be given: this plan's size is not measured ({clause})", clause=sizing.clause
            )
            raise not_allowed(f"{field}.kw", detail)
        if compiled.measured:
            detail = message("is required for plan {plan}, or contract.demand_history", plan=compiled.plan_id)
            raise Problem.at(f"{field}.{unit}", detail)
        raise Problem.at(f"{field}.{unit}", message("is required for plan {plan}", plan=compiled.plan_id))
    if others := sorted(given.keys() - {unit}):
        raise not_allowed(
            f"{field}.{others[0]}",
            message("plan {plan} is sized in {unit}; leave it out", plan=compiled.plan_id, unit=unit),
        )
    if not size:
        return 0, unit
    size = sizing.rounded(size)
    if offered := _unless_offered(sizing, compiled.plan.offered_sizes, size):
        detail = message(
            "plan {plan} offers {offered}, not {size} ({clause})",
            plan=compiled.plan_id,
            offered=offered,
            size=size_text(size, unit),
            clause=sizing.clause,
        )
        raise not_allowed(f"{field}.{unit}", detail)
    return size, unit


def _unless_offered(sizing: Sizing, choices: tuple[int, ...] | None, size: Exact) -> str | None:
    """Gives what the plan does offer, if it does not offer that size."""
    if choices and size not in choices:
        return ", ".join(map(str, choices))
    if sizing.at_least is not None and size < sizing.at_least:
        return message("{size} and over", size=number_text(sizing.at_least))
    if sizing.below is not None and size >= sizing.below:
        return message("under {size}", size=number_text(sizing.below))
    return message("{size} and over", size=1) if not size and not sizing.optional else None
