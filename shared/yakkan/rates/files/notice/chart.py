"""Where the marks of a unit price's chart go. The template draws them as SVG."""

from itertools import count, pairwise
from typing import NamedTuple

from yakkan.core.calendar import Month
from yakkan.core.exact import Exact
from yakkan.core.money import Sen, sen_count, yen_text
from yakkan.rates.use_cases.history import RECENT_MONTHS
from yakkan.rates.use_cases.notice import NoticeUnit

_LEFT, _STEP_X, _TOP, _BOTTOM = 78, 30, 24, 154
_MOST_STEPS = 4


class Point(NamedTuple):
    x: int
    y: int
    month: Month
    value: str


class Chart(NamedTuple):
    """A chart's marks. `lines` join neighbouring months only, so a month with no value shows as a gap."""

    months: list[tuple[int, Month]]
    levels: list[tuple[int, str]]
    points: list[Point]
    lines: list[tuple[Point, Point]]


def chart_of(unit: NoticeUnit) -> Chart:
    """Places a unit's recent values between round levels."""
    values = {month: sen_count(value) for month, value in unit.recent.items()}
    least, most = min(values.values()), max(values.values())
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step: int = next(each for each in steps if most - least <= each * _MOST_STEPS)
    low, high = least // step * step, -(-most // step) * step
    if low == high:
        low, high = low - step, high + step

    def height(value: Exact) -> int:
        return _BOTTOM - (value - low) * (_BOTTOM - _TOP) // (high - low)

    shown = unit.month.plus(1 - RECENT_MONTHS).through(unit.month)
    months = [(_LEFT + index * _STEP_X, month) for index, month in enumerate(shown)]
    points = [
        Point(x, height(values[month]), month, yen_text(unit.recent[month]))
        for x, month in months
        if month in values
    ]
    return Chart(
        months,
        [(height(level), yen_text(Sen(level))) for level in range(low, high + 1, step)],
        points,
        [(one, other) for one, other in pairwise(points) if other.month == one.month.plus(1)],
    )
