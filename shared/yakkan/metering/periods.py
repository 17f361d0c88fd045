"""One contract over many months: its metering periods, and what of it falls in each."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from yakkan.core.calendar import Month, Span
from yakkan.core.fields import SIZE_SYMBOLS
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.pricing.request import Contract, ContractChange, ContractPrices
from yakkan.terms.model import Terms


def whole_periods(recorded: Span, contract: Contract, reading_day: int) -> list[Span]:
    """Gives the monthly metering periods whose supplied days are all recorded."""
    supplied = Span(contract.supply_start or date.min, contract.supply_end or date.max)
    periods = []
    for month in Month.of(recorded.start).plus(-1).through(Month.of(recorded.last_day)):
        period = Span(month.day(reading_day), month.plus(1).day(reading_day))
        billed = period.overlap(supplied)
        if billed.days and billed.overlap(recorded) == billed:
            periods.append(period)
    return periods


def check_change_days(contract: Contract) -> None:
    """Refuses two changes on one day."""
    days = [change.start for change in contract.changes]
    for index, day in enumerate(days):
        if day in days[:index]:
            raise Problem.at(
                f"contract.changes[{index}].from", message("is the day of another change; give them as one")
            )


def contract_during(contract: Contract, billed: Span, terms: Terms, *, keeps_power_factor: bool) -> Contract:
    """Cuts the contract down to the events of those days. Earlier changes become one on the first day."""
    changes = sorted((c for c in contract.changes if c.start < billed.end), key=lambda c: c.start)
    earlier = [
        change if keeps_power_factor else change.model_copy(update={"power_factor": None})
        for change in changes
        if change.start < billed.start
    ]
    opening = [*earlier, *(change for change in changes if change.start == billed.start)]
    within = [change for change in changes if change.start > billed.start]
    equipment = contract.equipment
    return contract.model_copy(
        update={
            "changes": (_as_one(opening, billed.start, terms), *within) if opening else tuple(within),
            "suspensions": tuple(
                s for s in contract.suspensions if billed.overlap(Span(s.start, s.until)).days
            ),
            "outages": tuple(outage for outage in contract.outages if billed.holds(outage.date)),
            "equipment": equipment if equipment and equipment.on < billed.end else None,
        }
    )


def _as_one(changes: Sequence[ContractChange], start: date, terms: Terms) -> ContractChange:
    latest: dict[str, Any] = {}
    for change in changes:
        given = {name: value for name, value in change if value is not None}
        resized = any(size in given for size in SIZE_SYMBOLS)
        for size in SIZE_SYMBOLS:
            if resized or (change.plan and size != _required_size(terms, change.plan)):
                latest.pop(size, None)
        if change.prices and "prices" in latest:
            given["prices"] = _overlaid(latest["prices"], change.prices)
        latest |= given
    latest["start"] = start
    return ContractChange.model_construct(**latest)


def _required_size(terms: Terms, plan: str) -> str | None:
    size = terms.plans[plan].size if plan in terms.plans else None
    return size.unit if size and not size.optional else None


def _overlaid(old: ContractPrices, new: ContractPrices) -> ContractPrices:
    return old.model_copy(update={"tiers": new.tiers or old.tiers, **new.named})
