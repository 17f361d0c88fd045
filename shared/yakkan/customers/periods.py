"""A stored contract as a price request states it for one metering period."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple

from yakkan.core.calendar import DAY, Span, add_months
from yakkan.core.exact import Exact
from yakkan.core.fields import area_of
from yakkan.core.messages import message
from yakkan.core.problems import not_allowed
from yakkan.customers.contract import ContractState, StoredContract
from yakkan.pricing.high_voltage import Equipment
from yakkan.pricing.request import Contract, ContractChange, Period, Suspension
from yakkan.terms.model import Terms

_SPLITS_A_PERIOD = ("plan", "amperes", "kva", "kw", "prices", "power_factor")
_FOR_A_WHOLE_PERIOD = ("metering_loss", "reserve", "backup")


class PricedAs(NamedTuple):
    """The `plan` and `contract` of a price request."""

    plan: str
    contract: Contract


def priced_as(
    contract: StoredContract, period: Period, terms: Terms, demand_history: Sequence[Exact] | None = None
) -> PricedAs:
    """Gives the contract for a period in which it has days. Nothing about a later period bears on it.

    `demand_history` is what the last bill handed on. Without it, the contract's own is used.
    """
    billed = contract.days.overlap(Span(period.previous_reading, period.reading))
    states = [state for _, state in contract.stretches(billed)]
    first, last = states[0], states[-1]
    fields: dict[str, Any] = {
        name: getattr(first, name) for name in ("amperes", "kva", "kw", "prices", *_FOR_A_WHOLE_PERIOD)
    }
    fields |= {
        "area": area_of(contract.supply_point) if len(terms.areas) > 1 else None,
        "payment": last.payment,
        "levy_relief": last.levy_relief,
        "options": _options(contract, states, billed, terms),
        "supply_start": contract.days.start if _start_counts(contract.days.start, period, terms) else None,
        "supply_end": contract.days.end if contract.days.end <= period.reading else None,
        "changes": tuple(filter(None, (_change(*pair, terms) for pair in pairwise(states)))),
        "suspensions": tuple(
            Suspension.model_validate({"from": days.start, "until": days.end})
            for stop in contract.suspensions
            if (days := stop.days.overlap(billed)).days
        ),
        "outages": tuple(outage for outage in contract.outages if billed.holds(outage.date)),
    }
    if months := months_measured(first, terms):
        history = contract.demand_history if demand_history is None else demand_history
        fields |= {"demand_history": tuple(history or ()), "equipment": _equipment(contract, billed, months)}
    # Not validated again: each value has been read once, and a price in sen would be read as yen.
    given = {name: value for name, value in fields.items() if value != Contract.model_fields[name].default}
    return PricedAs(first.plan, Contract.model_construct(**given))


def months_measured(state: ContractState, terms: Terms) -> int | None:
    """Gives the months over which contract power is measured, or None where it is agreed."""
    size = terms.plan(state.plan).size
    return size.measured.months if size and size.measured and state.kw is None else None


def needs_a_reading_day(before: ContractState, after: ContractState, terms: Terms) -> bool:
    """Tells whether a change can only start with a metering period."""
    changed = set(after.differences(before))
    return (
        not changed.isdisjoint(_FOR_A_WHOLE_PERIOD)
        or bool(before.kw and months_measured(after, terms))
        or (not terms.changes.within_period and not changed.isdisjoint(_SPLITS_A_PERIOD))
    )


def _change(before: ContractState, after: ContractState, terms: Terms) -> ContractChange | None:
    if needs_a_reading_day(before, after, terms):
        detail = message(
            "the change of {day} can take effect only on a reading day ({clause}); withdraw it, and add it "
            "again from a reading day",
            day=after.start,
            clause=terms.changes.clause,
        )
        raise not_allowed("from", detail)
    if set(after.differences(before)).isdisjoint(_SPLITS_A_PERIOD):
        return None
    new = {name: value for name in _SPLITS_A_PERIOD if (value := getattr(after, name)) is not None}
    return ContractChange.model_construct(start=after.start, **new)


def _start_counts(start: date, period: Period, terms: Terms) -> bool:
    transition = terms.transition
    return start >= period.previous_reading or bool(
        transition and period.previous_reading <= transition.obligation_last
    )


def _options(
    contract: StoredContract, states: Sequence[ContractState], billed: Span, terms: Terms
) -> tuple[str, ...]:
    """Gives the last billed day's options, and those that ended only because the plan did.

    An option whose fee is collected a bill later is taken from the bill before.
    """
    offered = terms.options_of(terms.plan(states[-1].plan))
    options = {
        *states[-1].options,
        *(each for state in states for each in state.options if each not in offered),
    }
    if late := {fee.option for fee in terms.fees if fee.option and fee.collected == "next_bill"}:
        day = billed.start - DAY
        options -= late
        if contract.days.holds(day):
            options |= late & _options_charged(contract.state_on(day), terms)
    return tuple(sorted(options))


def _options_charged(state: ContractState, terms: Terms) -> set[str]:
    """Gives the options that earned a fee under that state."""
    return {
        fee.option
        for fee in terms.fees
        if fee.option
        and fee.option in state.options
        and fee.payment in (None, state.payment)
        and (fee.unless_payment is None or fee.unless_payment != state.payment)
    }


def _equipment(contract: StoredContract, billed: Span, months: int) -> Equipment | None:
    """Gives this period's change of equipment, or an earlier removal whose agreed power may still hold."""
    counting = [
        each
        for each in contract.equipment
        if billed.holds(each.on)
        or (each.change == "removed" and each.on < billed.start <= add_months(each.on, months) + DAY)
    ]
    return max(counting, key=lambda each: each.on, default=None)
