"""Counting days and months as the Civil Code and the terms do."""

from datetime import date

from yakkan.core.calendar import DAY, Month, Span, add_months, is_bank_day


def anniversary(start: date, months: int) -> date:
    """Gives the first day after so many months. A month that lacks that day is served to its end."""
    day = add_months(start, months)
    return day if day.day == start.day else day + DAY


def term_holding(supply_start: date, months: int, day: date) -> Span:
    """Gives the term, first or renewed, in which that day falls."""
    term = Span(supply_start, anniversary(supply_start, months))
    while term.end <= day:
        term = Span(term.end, anniversary(term.end, months))
    return term


def add_bank_days(day: date, count: int) -> date:
    """Counts so many bank days on, or back if negative. The day itself is not counted."""
    step = DAY if count > 0 else -DAY
    for _ in range(abs(count)):
        day += step
        while not is_bank_day(day):
            day += step
    return day


def reading_from(day: date, reading_day: int) -> date:
    """Gives the first reading on or after that day."""
    reading = Month.of(day).day(reading_day)
    return reading if reading >= day else Month.of(day).plus(1).day(reading_day)
