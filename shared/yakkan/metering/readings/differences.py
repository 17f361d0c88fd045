"""How an offered reading disagrees with what is stored. What it leaves out, or adds, is no disagreement."""

from collections.abc import Iterator, Sequence

from yakkan.core.calendar import days_text
from yakkan.core.exact import number_text
from yakkan.core.messages import Message, message
from yakkan.metering.readings.in_force import Stretch, contains, outside
from yakkan.metering.readings.metered_days import NO_VALUES, MeteredDays, count_missing, kwh_of, overlay
from yakkan.metering.readings.reading import Reading, ReadingFacts
from yakkan.metering.readings.request import Offer
from yakkan.metering.record import slot_name

PERIOD = ("previous_reading", "reading")
# These hold for any part of a reading's days, and those below only for all of them together.
_OF_ANY_DAYS = (*PERIOD, "next_reading", "power_factor")
_OF_ALL_DAYS = ("max_demand_kw", "reserve", "backup", "meter", "bands")
DETAILS = (*_OF_ANY_DAYS, *_OF_ALL_DAYS)


def shared_details(facts: ReadingFacts, stored: Reading) -> tuple[str, ...]:
    """Names the fields in which two readings speak of the same thing."""
    if facts.days == stored.days:
        return DETAILS
    return _OF_ANY_DAYS if contains(facts.days, stored.days) or contains(stored.days, facts.days) else ()


def disagree(facts: ReadingFacts, stored: Reading, name: str) -> bool:
    new, old = getattr(facts, name), getattr(stored, name)
    return new is not None and old is not None and new != old


def energy_differences(offer: Offer, parts: Sequence[Stretch], stored: MeteredDays) -> Iterator[Message]:
    """Yields how the energy differs from that of the stretches on its days, whose half hours are `stored`."""
    facts = offer.facts
    for days, reading in parts:
        if not reading.half_hours_in and days != reading.days:
            yield _total_of(reading)
        elif offer.half_hours and reading.half_hours_in:
            for day in days.each_day():
                _, slot = overlay(stored.get(day, NO_VALUES), offer.half_hours.get(day, NO_VALUES))
                if slot is not None:
                    yield message(
                        "reading {number} has another value for {slot}",
                        number=reading.number,
                        slot=slot_name(day, slot),
                    )
        elif offer.half_hours:
            offered = {day: values for day, values in offer.half_hours.items() if days.holds(day)}
            if count_missing(offered, days) or kwh_of(offered) != reading.kwh:
                yield _total_of(reading)
        elif facts.kwh is not None and reading.half_hours_in and count_missing(stored, days):
            yield message("reading {number} has some of the half hours of those days", number=reading.number)
    if parts and not offer.half_hours and facts.kwh is not None:
        held = kwh_of(stored) + sum(each.kwh or 0 for _, each in parts if not each.half_hours_in)
        if held != facts.kwh or outside(facts.days, [part.days for part in parts]):
            yield from (_total_of(reading) for _, reading in parts)


def detail_differences(facts: ReadingFacts, parts: Sequence[Stretch]) -> Iterator[Message]:
    """Yields how the period, or a figure other than the energy, differs."""
    for _, reading in parts:
        for name in dict.fromkeys((*PERIOD, *shared_details(facts, reading))):
            if disagree(facts, reading, name):
                yield message("reading {number} differs in {field}", number=reading.number, field=name)
        if facts.kwh is not None and facts.estimated and not reading.estimated:
            yield message("reading {number} is metered, not an estimate", number=reading.number)
        elif facts.kwh is not None and reading.estimated and not facts.estimated:
            yield message("reading {number} is an estimate", number=reading.number)


def _total_of(reading: Reading) -> Message:
    return message(
        "reading {number} has {kwh} kWh for {days}",
        number=reading.number,
        kwh=number_text(reading.kwh or 0),
        days=days_text(reading.days),
    )
