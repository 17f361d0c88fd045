"""Refusing a table that states a unit other than the one in which its column is read."""

import re
from collections.abc import Collection, Iterable, Sequence

from yakkan.core.messages import Message, message
from yakkan.platform.spreadsheets import Row, heading_key, plain
from yakkan.platform.spreadsheets.cells import quoted
from yakkan.platform.spreadsheets.columns import Column
from yakkan.platform.spreadsheets.stated_units import units_in_notes
from yakkan.platform.spreadsheets.units import TIMES, Unit, as_unit

_BRACKETED = re.compile(r"[(\[【]([^(\[【]*)[)\]】][\s*※]*$")
_REMARKS = {heading_key(each) for each in ("必須", "任意", "税込", "required", "optional")}
_OF_UNITS = re.compile(r"単位|unit")


def bracketed(heading: str) -> str:
    """Gives what stands in brackets at the end of a heading."""
    found = _BRACKETED.search(plain(heading))
    return found[1] if found else ""


def heading_fits(heading: str, units: Collection[str]) -> bool:
    """Tells whether a heading's brackets hold only one of those units, or a remark."""
    allowed = {"", *_REMARKS, *map(heading_key, units)}
    return all(heading_key(word) in allowed for word in re.split(r"[\s,、・]", bracketed(heading)))


class TableUnits:
    """The units in which a table's columns are read."""

    def __init__(self, columns: Iterable[Column]) -> None:
        read = list(columns)
        names = {"円", "円/kWh", "kWh", "kVA", *(name for column in read for name in column.units)}
        self._measures = {unit.measure for name in names if (unit := as_unit(name))}
        self._has_multiplier = any(column.path == "meter.multiplier" for column in read)

    def check_notes(self, rows: Sequence[Row]) -> bool:
        """Raises a `Problem` if titles or notes state another unit, and tells whether they state any."""
        stated = list(units_in_notes(rows))
        for row, unit in stated:
            if self._is_other(unit):
                raise row.problem(_refusal(unit))
        return bool(stated)

    def check_remark(self, heading: str, text: str) -> None:
        """Raises `ValueError` if a column of units or of remarks gives its row another unit."""
        is_of_units = _OF_UNITS.search(heading_key(heading))
        for _, unit in units_in_notes([Row(0, ["単位", text] if is_of_units else [text])]):
            is_about_figures = is_of_units or unit.base == "kWh" or "単位" in text
            if is_about_figures and self._is_other(unit):
                raise ValueError(_refusal(unit))

    def _is_other(self, unit: Unit) -> bool:
        if unit.base == TIMES:
            return bool(unit.size) or not (self._has_multiplier and unit.text == "乗率")
        # A title may mention kW or a size L, and mean nothing of the figures.
        is_passing = unit.base in ("kl", "t") or (not unit.firm and unit.size == 1 and unit.base != "other")
        return unit.measure not in self._measures and not is_passing


def _refusal(unit: Unit) -> Message:
    if unit.base == TIMES:
        return message(
            "states a multiplier, {text}; give it in a column 乗率 beside the meter indexes, "
            "or remove it if the figures include it",
            text=quoted(unit.text),
        )
    return message(
        "states the unit {unit}; convert the figures to kWh, kW and yen",
        unit=unit.text,
    )
