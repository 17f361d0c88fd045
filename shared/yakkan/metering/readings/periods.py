"""A supply point's metering periods: those that its readings state, and those that follow from them."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import Literal, NamedTuple

from yakkan.core.calendar import DAY, Month, Span, add_months
from yakkan.metering.readings.reading import Reading

# Regular readings are this many days apart. Closer ones are taken for a move, and further ones for a gap.
FEWEST_DAYS, MOST_DAYS = 25, 40

BillMonthRule = Literal["reading", "last_day"]
Basis = Literal["reading", "earlier_readings", "reading_day", "assumed"]


class MeteringPeriod(NamedTuple):
    """The days from one regular reading up to the next, and what says so.

    `assumed` means that nothing gives one of its ends, which is put a month from the other. A bill that
    depends on the period's length must then wait.
    """

    days: Span
    basis: Basis


def known_periods(
    readings: Sequence[Reading], reading_day: int | None = None, supply_start: date | None = None
) -> list[MeteringPeriod]:
    """Gives the periods of the readings that name a reading day, in order."""
    stated = {Span(r.previous_reading, r.reading) for r in readings if r.previous_reading and r.reading}
    periods = [MeteringPeriod(days, "reading") for days in stated]
    regular = {day for days in stated for day in days}
    announced = {r.next_reading for r in readings if r.next_reading}
    unread: list[MeteringPeriod] = []  # Periods in which supply ended, and whose own end was never read.
    open_ended = [(r.reading, r.days, r) for r in readings if r.reading and not r.previous_reading]
    named = {*announced, *regular, *(end for end, _, _ in open_ended)}
    for end, covered, reading in sorted(open_ended, key=lambda each: each[:2]):
        if reading.next_reading and 0 < (reading.next_reading - end).days < FEWEST_DAYS:
            end = reading.next_reading
        first = covered.start if covered.days else end - DAY
        if any(period.days.holds(first) and period.days.end >= end for period in periods):
            continue
        start, basis = _start(first, end, regular, reading_day, supply_start)
        if end not in announced:
            end = _regular_end(start, end, named)
        if (end - start).days >= FEWEST_DAYS:
            periods.append(MeteringPeriod(Span(start, end), basis))
            regular |= {start, end} if basis == "reading" else {end}
        else:
            following = [day for day in announced if FEWEST_DAYS <= (day - start).days <= MOST_DAYS]
            days = Span(start, min(following, default=add_months(start, 1)))
            unread.append(
                MeteringPeriod(days, "reading_day" if basis == "reading_day" else "earlier_readings")
            )
    for period in unread:
        if not any(period.days.overlap(other.days).days for other in periods):
            periods.append(period)
    return sorted(periods)


def _regular_end(start: date, end: date, named: Collection[date]) -> date:
    """Of days too close to be all regular, gives the one nearest a month on. The others are moves."""
    close = (day for day in named if 0 < (day - end).days < FEWEST_DAYS)
    return min([end, *sorted(close)], key=lambda day: abs(day - add_months(start, 1)))


def _start(
    first: date, end: date, regular: Collection[date], reading_day: int | None, supply_start: date | None
) -> tuple[date, Basis]:
    """Finds where a period starts, from the first day that a message holds and the day that it was read."""
    earlier = max((day for day in regular if day <= first), default=None)
    if earlier == first:
        return first, "reading"
    if earlier and (end - earlier).days <= MOST_DAYS:
        return earlier, "earlier_readings"
    month_before = add_months(end, -1)
    if first <= month_before or ((end - first).days >= FEWEST_DAYS and first != supply_start):
        return first, "reading"
    number = earlier.day if earlier else reading_day
    if number is None:
        return month_before, "assumed"
    usual = [Month.of(first).plus(months).day(number) for months in (-2, -1, 0)]
    nearest = min(usual, key=lambda day: abs(day - month_before))
    start = first if first in usual else min(first, nearest)
    return start, "earlier_readings" if earlier else "reading_day"


def periods_in(
    readings: Sequence[Reading],
    month: Month,
    rule: BillMonthRule,
    reading_day: int | None,
    supply_start: date | None,
) -> list[MeteringPeriod]:
    """Gives the periods whose bill month that is. Where no reading states one, the usual days are taken."""
    shift = DAY if rule == "last_day" else DAY * 0
    known = known_periods(readings, reading_day, supply_start)
    if found := [period for period in known if Month.of(period.days.end - shift) == month]:
        return found

    regular = {period.days.end for period in known}
    regular |= {period.days.start for period in known if period.basis != "assumed"}
    announced = {r.next_reading for r in readings if r.next_reading}
    earlier = max((day for day in regular if Month.of(day - shift) < month), default=None)
    basis: Basis = "earlier_readings" if earlier or not reading_day else "reading_day"
    if reading_day and (not earlier or Month.of(earlier).day(reading_day) == earlier):
        number = reading_day  # It may be the 31st, which a short month hides.
    elif regular:
        number = (earlier or min(regular)).day
    else:
        return []

    def reading_of(bill_month: Month) -> date:
        for days in (regular, announced):
            if inside := [day for day in days if Month.of(day - shift) == bill_month]:
                return max(inside)
        return bill_month.plus(1 if shift and number == 1 else 0).day(number)

    start, end = reading_of(month.plus(-1)), reading_of(month)
    for period in known:
        # A reading day can move into the next month or the one before, and leave this one without a bill.
        if period.days.start < end < period.days.end:
            end = period.days.start
    if end <= start or Month.of(end - shift) != month:
        return []
    if earlier and (start - earlier).days < FEWEST_DAYS:
        start = earlier
    return [MeteringPeriod(Span(start, end), basis)] if (end - start).days >= FEWEST_DAYS else []
