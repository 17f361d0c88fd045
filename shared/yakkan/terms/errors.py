"""Faults of meaning in a terms file, each with its place, so that all of them can be reported by line."""

from collections.abc import Iterable, Iterator

from yakkan.core.fields import Location

PlacedError = tuple[Location, str]


class TermsErrors(ValueError):
    """What a validator raises. Each location is relative to the value that it validates."""

    def __init__(self, slips: list[PlacedError]) -> None:
        super().__init__("; ".join(detail for _, detail in slips))
        self.slips = slips


def refuse(*groups: Iterable[PlacedError]) -> None:
    if slips := list(dict.fromkeys(slip for group in groups for slip in group)):
        raise TermsErrors(slips)


def under(at: Location, slips: Iterable[PlacedError]) -> Iterator[PlacedError]:
    return (((*at, *location), detail) for location, detail in slips)
