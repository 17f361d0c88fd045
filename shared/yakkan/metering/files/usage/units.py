"""Settling the unit of a usage file's figures, from what the file and the user state."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from yakkan.core.exact import Exact, number_text
from yakkan.core.messages import Message, joined, message
from yakkan.core.problems import Problem
from yakkan.metering.files.usage.labels import HOUR
from yakkan.metering.files.usage.surroundings import Surroundings
from yakkan.platform.spreadsheets import Row
from yakkan.platform.spreadsheets.cells import quoted
from yakkan.platform.spreadsheets.units import TIMES, Unit, as_unit

_ELECTRIC = ("kWh", "kW")
_KWH = Unit("kWh", "kWh", 1)

Stated = list[tuple[Row, Unit]]


class Scale(NamedTuple):
    """The unit of a file's figures, and their multiplier. With `is_assumed`, nothing stated either."""

    unit: Unit
    multiplier: Exact = 1
    is_assumed: bool = False

    def kwh_each(self, slot_minutes: int) -> Fraction:
        """Gives the kWh that a figure of 1 stands for. Power is the average over its slot."""
        hours = Fraction(slot_minutes, HOUR) if self.unit.base == "kW" else 1
        return Fraction(self.unit.size * self.multiplier * hours)

    def described(self) -> list[Message]:
        """Says what was done to the figures, if anything."""
        said = (
            []
            if self.unit.measure == _KWH.measure
            else [message("converted from {unit}", unit=self.unit.text)]
        )
        if self.multiplier != 1:
            said.append(message("multiplied by {factor}", factor=number_text(self.multiplier)))
        return said


def read_unit(text: str) -> Unit:
    """Reads the unit that a user states. Raises a `Problem` unless it is one of energy or power."""
    unit = as_unit(text)
    if unit is None or unit.base not in _ELECTRIC or not unit.size:
        raise Problem.at("--unit", message("must be a unit such as kWh, Wh, MWh, 0.1kWh, kW or W"))
    return unit


def find_scale(around: Surroundings, in_cells: Stated, given: Unit | None) -> Scale:
    """Settles the scale, or refuses a file that is unclear, or contradicts itself or `given`."""
    own, noted = [*around.own_units(), *in_cells], list(around.noted_units())
    unit = _unit(own, noted, given)
    multiplier = _multiplier([*own, *noted], has_unit=bool(_electric([*own, *noted])))
    if unit is None:
        _check_nothing_hints(around, noted)
    return Scale(unit or _KWH, multiplier, is_assumed=unit is None and multiplier == 1)


def _electric(stated: Iterable[tuple[Row, Unit]]) -> dict[tuple[str, Exact], tuple[Row, Unit]]:
    """Gives the first firm statement of each unit of energy or power."""
    found: dict[tuple[str, Exact], tuple[Row, Unit]] = {}
    for row, unit in stated:
        if unit.firm and unit.base in _ELECTRIC and unit.size:
            found.setdefault(unit.measure, (row, unit))
    return found


def _unit(own: Stated, noted: Stated, given: Unit | None) -> Unit | None:
    in_own, in_notes = _electric(own), _electric(noted)
    for row, unit in own if in_own or in_notes else [*own, *noted]:
        if unit.firm and unit.base not in (*_ELECTRIC, TIMES):
            raise row.problem(
                message("states the unit {unit}, which is not one of electricity used", unit=unit.text)
            )
    for row, unit in own:
        if not unit.firm and unit.base in _ELECTRIC and given is None:
            raise row.problem(_in_doubt(unit))
    # Notes may list the units of several columns, among which the readings' own, or the user, chooses.
    chosen = next(iter(in_own), given.measure if given else None)
    candidates = in_own | ({chosen: in_notes[chosen]} if chosen in in_notes and chosen else in_notes)
    if len(candidates) > 1:
        (first_row, first), (row, second), *_ = candidates.values()
        detail = message(
            "states the unit {second}, but {place} states {first}; keep the one that is right",
            second=second.text,
            first=first.text,
            place=first_row.place,
        )
        raise row.problem(detail)
    for row, unit in candidates.values():
        if given and given.measure != unit.measure:
            detail = message(
                "states the unit {unit}, which conflicts with --unit {given}",
                unit=unit.text,
                given=given.text,
            )
            raise row.problem(detail)
        return unit
    return given


def _multiplier(stated: Stated, *, has_unit: bool) -> Exact:
    found: Exact | None = None
    for row, unit in stated:
        if unit.base != TIMES:
            continue
        # Utilities also print the multiplier, for reference, above kWh that include it.
        if not unit.size or (has_unit and not unit.firm):
            cause = message(
                "states a multiplier, {text}, but not whether the figures include it", text=quoted(unit.text)
            )
            remedy = message(
                "write it like 乗率 10 未適用 if they must still be multiplied, or 乗率 10 適用済 if not"
            )
            raise row.problem(joined("; ", [cause, remedy]))
        if found not in (None, unit.size):
            raise row.problem(message("states a second multiplier; split the file where it changes"))
        found = unit.size
    return found or 1


def _check_nothing_hints(around: Surroundings, noted: Stated) -> None:
    """Refuses to take figures as kWh where the file hints at another unit, without stating it."""
    for row, unit in noted:
        if unit.base in _ELECTRIC and unit.measure != _KWH.measure:
            raise row.problem(_in_doubt(unit))
    if around.is_of_demand():
        raise Problem.at(
            "usage", message("the file is of demand and states no unit; add --unit kW, or another")
        )


def _in_doubt(unit: Unit) -> Message:
    return message(
        "mentions {unit}, which may be the unit of the figures; state theirs with --unit", unit=unit.text
    )
