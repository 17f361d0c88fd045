"""Months, spans of days, and Japan's holidays."""

import re
from collections.abc import Iterator
from datetime import date, timedelta, timezone
from functools import cache, lru_cache
from typing import NamedTuple

from yakkan.core.messages import Message, message

JAPAN = timezone(timedelta(hours=9), "JST")
DAY = timedelta(days=1)
MINUTES_PER_DAY = 24 * 60

# The holiday rules are known to 2099, and a due date may fall in the year after a request's dates.
FIRST_YEAR, LAST_YEAR = 1950, 2097

_YEAR_END_BANK_HOLIDAYS = {(12, 31), (1, 1), (1, 2), (1, 3)}
_MONTH = re.compile(r"([0-9]{4})-(0[1-9]|1[0-2])")


class Month(str):
    """A calendar month. It is its own `YYYY-MM` text, which also sorts in time order."""

    __slots__ = ()

    @staticmethod
    def of(day: date) -> "Month":
        return _month(day.year, day.month)

    @staticmethod
    def parse(text: object) -> "Month":
        match = _MONTH.fullmatch(text) if isinstance(text, str) else None
        if match is None or not FIRST_YEAR <= int(match[1]) <= LAST_YEAR:
            raise ValueError(
                message(
                    "must be a month such as 2025-05, from {first} to {last}",
                    first=FIRST_YEAR,
                    last=LAST_YEAR,
                )
            )
        return Month(text)

    @property
    def year(self) -> int:
        return int(self[:4])

    @property
    def number(self) -> int:
        return int(self[5:])

    @property
    def japanese(self) -> str:
        return f"{self.year}年{self.number}月"

    @property
    def span(self) -> "Span":
        return _span_of(self)

    def plus(self, months: int) -> "Month":
        year, index = divmod(self.year * 12 + self.number - 1 + months, 12)
        return _month(year, index + 1)

    def through(self, last: "Month") -> Iterator["Month"]:
        month = self
        while month <= last:
            yield month
            month = month.plus(1)

    def day(self, number: int) -> date:
        """Gives that day of the month, or its last day if the month is shorter."""
        return date(self.year, self.number, min(number, self.span.days))


@cache
def _month(year: int, number: int) -> Month:
    return Month(f"{year:04}-{number:02}")


@cache
def _span_of(month: Month) -> "Span":
    following = month.plus(1)
    return Span(date(month.year, month.number, 1), date(following.year, following.number, 1))


class Span(NamedTuple):
    """The days from `start` up to, but not including, `end`."""

    start: date
    end: date

    @staticmethod
    def through(first_day: date, last_day: date) -> "Span":
        return Span(first_day, last_day + DAY)

    @property
    def days(self) -> int:
        return (self.end - self.start).days

    @property
    def last_day(self) -> date:
        return self.end - DAY

    def holds(self, day: date) -> bool:
        return self.start <= day < self.end

    def overlap(self, other: "Span") -> "Span":
        """Gives the days in both, which are none if they do not meet."""
        start = max(self.start, other.start)
        return Span(start, max(start, min(self.end, other.end)))

    def each_day(self) -> Iterator[date]:
        return (self.start + DAY * offset for offset in range(self.days))

    def months(self) -> tuple[Month, ...]:
        return _months_of(self)


def days_text(days: Span) -> Message:
    """Names a run of days by its first and its last."""
    return message("{first} to {last}", first=days.start, last=days.last_day)


@lru_cache(maxsize=4096)
def _months_of(span: Span) -> tuple[Month, ...]:
    return tuple(Month.of(span.start).through(Month.of(span.last_day)))


def japanese_day(day: date) -> str:
    return f"{Month.of(day).japanese}{day.day}日"


def nearest_day(day: date, number: int) -> date:
    """Gives the nearest date that is that day of its month, or the last of a shorter month."""
    return min(
        (Month.of(day).plus(step).day(number) for step in (-1, 0, 1)), key=lambda each: abs(each - day)
    )


def add_months(day: date, months: int) -> date:
    """Gives the same day so many months on, or that month's last day if it has no such day."""
    return Month.of(day).plus(months).day(day.day)


@cache
def national_holidays(year: int) -> frozenset[date]:
    # Imported here because it is slow to load and most bills never ask.
    from holidays.countries.japan import Japan

    return frozenset(Japan(years=year))


def is_bank_day(day: date) -> bool:
    return (
        day.weekday() < 5
        and (day.month, day.day) not in _YEAR_END_BANK_HOLIDAYS
        and day not in national_holidays(day.year)
    )


def bank_day_from(day: date) -> date:
    """Gives the day itself if banks are open, else the next day that they are."""
    while not is_bank_day(day):
        day += DAY
    return day
