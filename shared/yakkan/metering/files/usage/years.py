"""The years of dates that are written without one, such as `08/17`."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from yakkan.core.calendar import FIRST_YEAR, LAST_YEAR, Month
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.platform.spreadsheets import Row, plain
from yakkan.platform.spreadsheets.dates import months_in

# The date on which a file was printed says nothing of its year, so only these notes are read.
_STATES_PERIOD = re.compile(r"期間|対象|月分|~|period|from", re.IGNORECASE)


def add_years(days: Sequence[tuple[int, int]], preamble: Sequence[Row], year: int | None) -> list[date]:
    """Dates each (month, day), taking it to be near the one before. `year` is that of the earliest."""
    steps = [0]
    for (before, _), (month, _) in pairwise(days):
        steps.append(steps[-1] + (before - month > 6) - (month - before > 6))
    earliest = min(steps)
    relative = [(step - earliest, *day) for step, day in zip(steps, days, strict=True)]
    base = year or _stated_year(min(relative), max(relative), preamble)
    return [_date(base + offset, month, day) for offset, month, day in relative]


def _stated_year(first: tuple[int, ...], last: tuple[int, ...], preamble: Sequence[Row]) -> int:
    notes = [plain(" ".join(row.cells)) for row in preamble]
    stated = [month for note in notes if _STATES_PERIOD.search(note) for month in months_in(note)]

    def fits(year: int) -> bool:
        # A bill month may lie one month either side of the days that it covers.
        low, high = (Month(f"{year + offset}-01").plus(month - 1) for offset, month, _ in (first, last))
        return all(low.plus(-1) <= month <= high.plus(1) for month in stated)

    years = [year for year in range(FIRST_YEAR, LAST_YEAR + 1) if fits(year)]
    if len(years) != 1:
        raise Problem.at(
            "usage",
            message(
                "dates such as {month:02}/{day:02} have no year, and no period above the header settles "
                "it; add --year with the year of the earliest day",
                month=first[1],
                day=first[2],
            ),
        )
    return years[0]


def _date(year: int, month: int, day: int) -> date:
    try:
        return date(year, month, day)
    except ValueError:
        raise Problem.at(
            "usage", message("{month:02}/{day:02} is not a day of {year}", month=month, day=day, year=year)
        ) from None
