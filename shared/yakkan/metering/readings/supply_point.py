"""One supply point's readings, and the usage and metering periods that they give."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from yakkan.core.calendar import DAY, Month, Span, days_text
from yakkan.core.exact import Exact, divide
from yakkan.core.half_hours import SLOTS_PER_DAY, HalfHours
from yakkan.core.messages import Message, message
from yakkan.core.problems import Problem
from yakkan.metering.readings import periods
from yakkan.metering.readings.in_force import Stretch, outside, stretches_of, within
from yakkan.metering.readings.metered_days import MeteredDay, MeteredDays, count_missing, kwh_of, record_of
from yakkan.metering.readings.periods import BillMonthRule, MeteringPeriod
from yakkan.metering.readings.reading import MeterIndexes, Reading
from yakkan.metering.record import slot_name
from yakkan.pricing.request import Usage

_HALF_HOURS_AN_HOUR = 2


class ReadUsage(NamedTuple):
    """The usage of some days, and the numbers of the readings that gave it."""

    usage: Usage
    readings: tuple[int, ...]
    estimated: bool
    meter: MeterIndexes | None
    hourly: bool  # Some half hours are halves of an hour, so they do not give the maximum demand.


class PastUse(NamedTuple):
    """The kWh used on some days."""

    days: Span
    kwh: Exact


class SupplyPointReadings:
    """Every reading ever stored at a supply point, in order. Half hours are fetched when they are needed."""

    def __init__(
        self, supply_point: str, readings: Sequence[Reading], fetch: Callable[[int], MeteredDays]
    ) -> None:
        self.supply_point = supply_point
        self.readings = readings
        self._fetch = fetch
        self._fetched: dict[int, MeteredDays] = {}

    @cached_property
    def stretches(self) -> list[Stretch]:
        """Gives the reading in force on each run of days."""
        return stretches_of(self.readings)

    @cached_property
    def in_force(self) -> list[Reading]:
        """Gives the readings that hold on any day, and the grid's word that it has no data."""
        held = {each.reading.number for each in self.stretches}
        replaced = {number for reading in self.readings for number in reading.replaces}
        return [
            reading
            for reading in self.readings
            if reading.number in held
            or (reading.reading and not reading.start and reading.number not in replaced)
        ]

    @cached_property
    def withdrawn(self) -> set[int]:
        """Gives the numbers of the readings that were taken back."""
        return {n for each in self.readings if each.source.kind == "withdrawal" for n in each.replaces}

    def periods_in(
        self, month: Month, rule: BillMonthRule, reading_day: int | None, supply_start: date | None = None
    ) -> list[MeteringPeriod]:
        """Gives the metering periods of a bill month: two if it was read on both its first and last days.

        `supply_start` tells a grid message that begins at a move from one that begins at a reading.
        """
        return periods.periods_in(self.in_force, month, rule, reading_day, supply_start)

    def reading_days(self) -> list[date]:
        """Gives the regular reading days that the readings state, in order."""
        known = periods.known_periods(self.in_force)
        named = {day for reading in self.in_force for day in (reading.reading, reading.next_reading)}
        starts = {period.days.start for period in known if period.basis == "reading"}
        return sorted(starts | {period.days.end for period in known if period.days.end in named})

    def use_before(self, day: date) -> list[PastUse]:
        """Gives the use of each run of days that was read whole and ended by that day, oldest first."""
        past = []
        for days, reading in self.stretches:
            if days.end > day:
                break
            if days == reading.days and not reading.missing_half_hours:
                past.append(PastUse(days, reading.kwh or 0))
            elif not count_missing(metered := self.metered_days([Stretch(days, reading)]), days):
                past.append(PastUse(days, kwh_of(metered)))
        return past

    def most_demand(self, days: Span) -> Exact | None:
        """Gives the highest demand that is stated or metered on those days, though some may be unread."""
        parts = within(self.stretches, days)
        stated = [each.max_demand_kw for held, each in parts if held == each.days and each.max_demand_kw]
        return max(stated or self._metered_demands(parts), default=None)

    def metered_days(self, stretches: Sequence[Stretch]) -> dict[date, MeteredDay]:
        """Gives the half hours that those readings have on those days."""
        found: dict[date, MeteredDay] = {}
        for days, reading in stretches:
            for number in reading.half_hours_in:
                if number not in self._fetched:
                    self._fetched[number] = self._fetch(number)
                found |= {day: values for day, values in self._fetched[number].items() if days.holds(day)}
        return found

    def holders(self, stretches: Sequence[Stretch]) -> dict[date, int]:
        """Gives the number of the reading that each of those days' half hours were stored with."""
        self.metered_days(stretches)
        return {
            day: number
            for days, reading in stretches
            for number in reading.half_hours_in
            for day in self._fetched[number]
            if days.holds(day)
        }

    def usage_over(self, days: Span, numbers: Collection[int] | None = None) -> ReadUsage:
        """Gives the usage of exactly those days, or raises `incomplete_usage` and says what to do.

        With `numbers`, it uses those readings even if they have since been replaced.
        """
        stretches = self.stretches
        if numbers is not None:
            stretches = stretches_of(each for each in self.readings if each.number in numbers)
        parts = within(stretches, days)
        if unread := outside(days, [part.days for part in parts]):
            raise self._unread(unread[0])
        for part in parts:
            self._check_whole(part)
        half_hours = self.metered_days(parts)
        fields = self._energy(parts, half_hours, days)
        used = {part.reading.number: part.reading for part in parts}
        factors = {each.power_factor for each in used.values()} - {None}
        if len(factors) > 1:
            raise _incomplete(
                message(
                    "readings {numbers} give different power factors for {days}; correct them to one",
                    numbers=", ".join(map(str, used)),
                    days=days_text(days),
                )
            )
        only = parts[0].reading if len(parts) == 1 and parts[0].reading.days == days else None
        if only is None and any(each.reserve or each.backup for each in used.values()):
            raise _incomplete(
                message(
                    "the use of reserve or backup cannot be split or joined; "
                    "store one reading for {days} with --correct",
                    days=days_text(days),
                )
            )
        usage = Usage.model_construct(
            **fields,
            power_factor=next(iter(factors), None),
            max_demand_kw=self._max_demand(parts),
            reserve=only.reserve if only else None,
            backup=only.backup if only else None,
        )
        return ReadUsage(
            usage,
            tuple(sorted(used)),
            any(each.estimated for each in used.values()),
            only.meter if only else None,
            any(day.hourly for day in half_hours.values()),
        )

    def _unread(self, days: Span) -> Problem:
        if any(
            not each.start and each.reading and days.start < each.reading <= days.end
            for each in self.in_force
        ):
            detail = message(
                "the grid's message has no data for {days}; "
                "add its next revision or an agreed estimate with `yakkan readings add`",
                days=days_text(days),
            )
        else:
            detail = message(
                "there is no reading for {days}; add one with `yakkan readings add`", days=days_text(days)
            )
        return _incomplete(detail)

    def _check_whole(self, part: Stretch) -> None:
        days, reading = part
        if not reading.half_hours_in and days != reading.days:
            raise _incomplete(
                message(
                    "reading {number} is one total for {read}, and only {billed} is billed; give each part "
                    "its own row, with supply_start or supply_end, and add them with --correct",
                    number=reading.number,
                    read=days_text(reading.days),
                    billed=days_text(days),
                )
            )
        if reading.missing_half_hours:
            values = record_of(self.metered_days([part]), days).values
            if None in values:
                offset, slot = divmod(values.index(None), SLOTS_PER_DAY)
                raise _incomplete(
                    message(
                        "reading {number} lacks {slot} (half hours missing: {count:,}); "
                        "add them with `yakkan readings add`, or an agreed estimate with --correct",
                        number=reading.number,
                        slot=slot_name(days.start + DAY * offset, slot),
                        count=values.count(None),
                    )
                )

    def _energy(self, parts: Sequence[Stretch], half_hours: MeteredDays, days: Span) -> dict[str, Any]:
        """Gives the finest form that all the parts share: half hours, bands or a total."""
        totals = [part.reading for part in parts if not part.reading.half_hours_in]
        if not totals:
            record = record_of(half_hours, days)
            return {"half_hours": HalfHours(tuple([value or 0 for value in record.values]), record.scale)}
        by_month = {month is not None for each in totals for month, _ in each.bands or ()}
        if not half_hours and all(each.bands for each in totals) and len(by_month) == 1:
            bands: Counter[Any] = Counter()
            for each in totals:
                bands.update(each.bands)
            return {"bands": dict(bands)}
        return {"kwh": divide(sum(each.kwh or 0 for each in totals) + kwh_of(half_hours), 1)}

    def _max_demand(self, parts: Sequence[Stretch]) -> Exact | None:
        """Gives the maximum demand if a reading states it. One for more days than these says nothing."""
        stated = [each.max_demand_kw if days == each.days else None for days, each in parts]
        if all(kw is None for kw in stated):
            return None
        unstated = [part for part, kw in zip(parts, stated, strict=True) if kw is None]
        if not all(part.reading.half_hours_in for part in unstated):
            return None
        return max([*self._metered_demands(unstated), *(kw for kw in stated if kw is not None)])

    def _metered_demands(self, parts: Sequence[Stretch]) -> list[Exact]:
        return [
            divide(max(filter(None, day.values), default=0) * _HALF_HOURS_AN_HOUR, day.scale)
            for day in self.metered_days(parts).values()
        ]


def _incomplete(detail: Message) -> Problem:
    return Problem.at("usage", detail, "incomplete_usage")
