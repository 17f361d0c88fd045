"""Errors of meaning in a terms file, each with its place, so that all of them can be reported by line."""

from collections.abc import Iterable, Iterator

from yakkan.core.fields import Location
from yakkan.core.messages import Message, joined

PlacedError = tuple[Location, Message]


class TermsErrors(ValueError):
    """Raised by a validator. Each location is relative to the value that it validates."""

    def __init__(self, errors: list[PlacedError]) -> None:
        super().__init__(joined("; ", (detail for _, detail in errors)))
        self.errors = errors


def refuse(*groups: Iterable[PlacedError]) -> None:
    """Raises `TermsErrors` with each of those errors once, if there are any."""
    if errors := list(dict.fromkeys(error for group in groups for error in group)):
        raise TermsErrors(errors)


def under(at: Location, errors: Iterable[PlacedError]) -> Iterator[PlacedError]:
    """Gives those errors as seen from further up, with `at` before each location."""
    return (((*at, *location), detail) for location, detail in errors)
