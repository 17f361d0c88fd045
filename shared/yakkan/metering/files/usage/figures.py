"""A usage file's figures: reading each, and refusing a run of them that cannot be the energy of each slot."""

import re
from collections.abc import Sequence
from decimal import Context, Decimal
from itertools import pairwise

from yakkan.core.exact import read_digits
from yakkan.core.half_hours import SLOTS_PER_DAY
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.metering.files.usage.layout import Reading
from yakkan.metering.files.usage.units import Scale, Stated
from yakkan.platform.spreadsheets import Row, plain, read_decimal
from yakkan.platform.spreadsheets.units import as_unit

_FLOAT_DIGITS = (16, 17)
_WITHOUT_NOISE = Context(prec=15)
_NO_VALUE = {"", "欠測", "欠損", "未計測", "未計量", "n/a", "#n/a", "na", "nan", "null", "none"}
_SUFFIX = re.compile(r"(?<=[0-9.])[^0-9.]+$")


def has_figure(reading: Reading) -> bool:
    """Tells a figure from an empty cell, or a word for one."""
    return plain(reading.text).casefold().strip("-ー*") not in _NO_VALUE


def _suffix(text: str) -> str:
    found = None if text[-1:].isdecimal() else _SUFFIX.search(plain(text))
    return found[0].strip() if found else ""


def unit_in_cells(readings: Sequence[Reading]) -> Stated:
    """Gives the unit that follows the figures, if it follows all that are not 0."""
    figures = [reading for reading in readings if reading.text.strip("0.") and has_figure(reading)]
    suffixes = {_suffix(reading.text).casefold() for reading in figures}
    unit = as_unit(suffixes.pop()) if len(suffixes) == 1 else None
    return [(Row(figures[0].row, []), unit)] if unit else []


def read_figure(text: str, scale: Scale) -> tuple[int, int]:
    """Gives a figure's digits and decimal places. Any unit after it must be the file's."""
    written = as_unit(suffix) if (suffix := _suffix(text)) else None
    fits = written is not None and written.measure == scale.unit.measure
    number = read_decimal(text, [suffix if fits else scale.unit.text])
    digits, places = read_digits(number)
    # A program that wrote 0.3 as 0.30000000000000004 gives the same bill as one that did not.
    if len(str(digits)) in _FLOAT_DIGITS:
        digits, places = read_digits(_WITHOUT_NOISE.normalize(Decimal(number)))
    return digits, places


def check_step(values: Sequence[int], one: int, scale: Scale) -> None:
    """Refuses `0.1kWh単位` where it may only tell how kWh were rounded. `one` is a figure of 1."""
    step = scale.unit.step
    are_rounded_to_it = (
        any(value % one for value in values)
        if step < 1
        else not any(value % (one * step) for value in values)
    )
    if step != 1 and are_rounded_to_it and any(values):
        detail = message(
            "{unit} is ambiguous: it may be the unit of the figures, or the step that they are rounded to; "
            "convert them, or state the unit without a number",
            unit=scale.unit.text,
        )
        raise Problem.at("usage", detail)


def check_not_running(values: Sequence[int]) -> None:
    """Refuses a meter's running total, which falls only when it wraps or is reset. `values` are in order."""
    steps = [after - before for before, after in pairwise(values)]
    rises = [step for step in steps if step > 0]
    falls = sum(step < 0 for step in steps)
    seldom_falls = len(rises) * 24 > len(steps) and falls * 100 < len(rises)
    restarts_daily = len(rises) * 2 > len(steps) and len(set(rises)) > 2
    if len(steps) > SLOTS_PER_DAY and (seldom_falls or (restarts_daily and _falls_once_a_day(steps))):
        detail = message(
            "the figures keep rising, so they look like a running total, not the electricity used in each "
            "slot; give the difference between each and the one before"
        )
        raise Problem.at("usage", detail)


def _falls_once_a_day(steps: Sequence[int]) -> bool:
    falls = [index for index, step in enumerate(steps) if step < 0]
    return {after - before for before, after in pairwise(falls)} in ({24}, {SLOTS_PER_DAY})
