"""Checks a contract against its plan, and cuts the billed days into parts where it changes."""

from dataclasses import replace
from functools import lru_cache

from yakkan.core.calendar import Span
from yakkan.core.exact import Exact, round_half_up
from yakkan.core.fields import Area, SizeUnit
from yakkan.core.messages import message
from yakkan.core.problems import Problem, not_allowed
from yakkan.pricing.compiled_plan import CompiledPlan, compile_plan
from yakkan.pricing.names import known_options
from yakkan.pricing.part import Part
from yakkan.pricing.request import Contract, ContractChange, PriceRequest, Sized
from yakkan.pricing.sizes import NO_SIZE, priced_size
from yakkan.pricing.timing import Timing
from yakkan.terms.model import Terms

# Most contracts give none of these. Passing their checks by gives the tiered benchmark row its room.
_EXTRAS = frozenset({"reserve", "backup", "demand_history", "equipment"})


def contract_parts(terms: Terms, request: PriceRequest, timing: Timing) -> list[Part]:
    contract, usage = request.contract, request.usage
    compiled = _compiled(terms, request.plan, contract.area, timing.transitional, "plan")
    size, unit = _size(compiled, contract, NO_SIZE, contract, "contract")
    part = Part(timing.billed, compiled, size, unit, usage.power_factor, {})
    if compiled.contract_prices or contract.prices:
        _take_prices(part, contract, "contract")
    parts = _split(terms, contract, part, timing.transitional) if contract.changes else [part]
    if contract.options:
        _check_options(terms, contract, parts)
    if not _EXTRAS.isdisjoint(contract.__pydantic_fields_set__):
        _check_extras(contract, parts)
    return parts


def _split(terms: Terms, contract: Contract, whole: Part, transitional: bool) -> list[Part]:
    parts, billed = [whole], whole.span
    for field, change in _changes_in_order(terms, contract, billed):
        before = parts[-1]
        part = replace(before, span=Span(change.start, billed.end), cells={})
        if change.plan:
            part.compiled = _compiled(terms, change.plan, contract.area, transitional, f"{field}.plan")
        if change.power_factor is not None:
            part.power_factor = change.power_factor
        part.size, part.unit = _size(part.compiled, change, (before.size, before.unit), contract, field)
        _take_prices(part, change, field)
        if _priced_by(part) != _priced_by(before):
            before.span = Span(before.span.start, change.start)
            parts = [*parts, part] if before.span.days else [part]
    return parts


def _priced_by(part: Part) -> object:
    """Only a change in one of these changes the charge, and so splits the period."""
    factor = part.power_factor if part.compiled.needs_power_factor else None
    return part.compiled, part.size, part.prices, factor and round_half_up(factor)


@lru_cache(maxsize=1024)  # The tiered benchmark row needs this cache.
def _compiled(terms: Terms, plan: str, area: Area | None, transitional: bool, field: str) -> CompiledPlan:
    if area and area not in terms.areas:
        raise not_allowed(
            "contract.area", message("these terms serve only {areas}", areas=", ".join(terms.areas))
        )
    terms.plan(plan, field)
    compiled = compile_plan(terms, plan, terms.areas[0] if len(terms.areas) == 1 else area, transitional)
    if compiled.lacks_area:
        raise Problem.at(
            "contract.area", message("is required: one of {areas}", areas=", ".join(terms.areas))
        )
    return compiled


def _changes_in_order(terms: Terms, contract: Contract, billed: Span) -> list[tuple[str, ContractChange]]:
    changes = {}
    for index, change in enumerate(contract.changes):
        field = f"contract.changes[{index}]"
        if not billed.holds(change.start):
            raise Problem.at(
                f"{field}.from",
                message(
                    "must be a billed day, {start} to {last_day}",
                    start=billed.start,
                    last_day=billed.last_day,
                ),
            )
        if change.start in changes:
            raise Problem.at(f"{field}.from", message("is the day of another change; give them as one"))
        if change.start > billed.start and not terms.changes.within_period:
            raise not_allowed(
                field,
                message(
                    "a change takes effect only on a reading day ({clause})", clause=terms.changes.clause
                ),
            )
        changes[change.start] = field, change
    return [changes[day] for day in sorted(changes)]


def _size(
    compiled: CompiledPlan, given: Sized, before: tuple[Exact, SizeUnit], contract: Contract, field: str
) -> tuple[Exact, SizeUnit]:
    sizes = given.amperes, given.kva, given.kw
    return priced_size(compiled, sizes, before, contract.demand_history is not None, field)


def _take_prices(part: Part, given: Sized, field: str) -> None:
    compiled, new, old = part.compiled, given.prices, part.prices
    if new is None and not compiled.contract_prices:
        return
    if not compiled.contract_prices:
        raise not_allowed(
            f"{field}.prices",
            message("plan {plan} has its prices in the terms; leave it out", plan=compiled.plan_id),
        )
    if new is not None:
        for name in (*new.named, *(["tiers"] if new.tiers else ())):
            if name not in compiled.contract_prices:
                known = ", ".join(sorted(compiled.contract_prices))
                raise Problem.at(
                    f"{field}.prices.{name[:80]}",
                    message("is not a price of this plan, which has {known}", known=known),
                )
        kept = {"tiers": new.tiers or old.tiers, **new.named} if old else None
        part.prices = old.model_copy(update=kept) if old else new
    prices = part.prices
    if prices is None:
        raise Problem.at(
            f"{field}.prices",
            message(
                "is required, with {required_prices}",
                required_prices=", ".join(sorted(compiled.required_prices)),
            ),
        )
    if missing := compiled.required_prices.difference(prices.named, ["tiers"] if prices.tiers else ()):
        raise Problem.at(f"{field}.prices.{min(missing)}", message("is required"))


def _check_options(terms: Terms, contract: Contract, parts: list[Part]) -> None:
    for index, option in enumerate(contract.options):
        if any(option in part.compiled.options for part in parts):
            continue
        field, compiled = f"contract.options[{index}]", parts[0].compiled
        plan, offered = compiled.plan_id, ", ".join(sorted(compiled.options)) or message("no options")
        if option in known_options([terms]):
            raise not_allowed(
                field,
                message(
                    "plan {plan} offers {offered}, so not {option}", plan=plan, offered=offered, option=option
                ),
            )
        raise Problem.at(
            field,
            message(
                "{option} is not a known option; plan {plan} offers {offered}",
                option=option,
                plan=plan,
                offered=offered,
            ),
        )


def _check_extras(contract: Contract, parts: list[Part]) -> None:
    if contract.reserve and not all("reserve" in part.compiled.contract_fields for part in parts):
        raise not_allowed("contract.reserve", message("this plan offers no reserve power"))
    if contract.backup and not all("backup" in part.compiled.contract_fields for part in parts):
        raise not_allowed("contract.backup", message("this plan offers no backup power"))
    if contract.demand_history is not None or contract.equipment:
        field = "contract.equipment" if contract.equipment else "contract.demand_history"
        if not parts[0].compiled.measured:
            raise not_allowed(field, message("this plan's contract power is not measured; leave it out"))
        if contract.kw is not None:
            raise Problem.at(
                field, message("is for measured contract power; leave out either it or contract.kw")
            )
