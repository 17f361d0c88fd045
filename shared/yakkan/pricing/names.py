"""The names of unit prices and options that a request may use."""

from collections.abc import Iterable

from yakkan.terms import released_names
from yakkan.terms.model import STATE_UNIT_PRICES, Terms


def known_unit_prices(versions: Iterable[Terms]) -> frozenset[str]:
    """Gives the unit prices that a request under those versions may state."""
    defined = (unit.name for terms in versions for unit in terms.unit_prices)
    return released_names.UNIT_PRICES.union(STATE_UNIT_PRICES, defined)


def known_options(versions: Iterable[Terms]) -> frozenset[str]:
    """Gives the options that are no spelling mistake under those versions, though a plan may lack them."""
    offered = (terms.options_of(plan) for terms in versions for plan in terms.plans.values())
    return released_names.OPTIONS.union(*offered)


def never_negative(versions: Iterable[Terms]) -> frozenset[str]:
    """Gives the unit prices that a request under those versions must not state as negative."""
    units = [unit for terms in versions for unit in terms.unit_prices]
    defined = {unit.name for unit in units} - {unit.name for unit in units if unit.may_be_negative}
    return frozenset({*STATE_UNIT_PRICES, released_names.MARKET_UNIT_PRICE, *defined})
