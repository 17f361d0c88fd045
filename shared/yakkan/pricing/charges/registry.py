"""Ties each kind of charge to the function that prices it."""

from collections.abc import Callable
from typing import Any, TypeVar

from yakkan.pricing.draft import Draft
from yakkan.terms.charges import Charge

Kind = TypeVar("Kind", bound=Charge)
# Takes the rule, one `Part` (or all of the rule's parts, if its kind is `once_a_bill`) and the draft.
Pricer = Callable[[Kind, Any, Draft], None]

FUNCTIONS: dict[type[Charge], Pricer[Any]] = {}


def prices(kind: type[Kind]) -> Callable[[Pricer[Kind]], Pricer[Kind]]:
    """Marks the function that adds the lines of that kind of charge to a draft."""

    def register(function: Pricer[Kind]) -> Pricer[Kind]:
        FUNCTIONS[kind] = function
        return function

    return register
