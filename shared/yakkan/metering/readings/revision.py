"""What an offered reading changes in those that are stored."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from yakkan.core.calendar import days_text
from yakkan.core.messages import Message, message
from yakkan.core.problems import Problem
from yakkan.metering.readings.differences import (
    DETAILS,
    PERIOD,
    detail_differences,
    disagree,
    energy_differences,
    shared_details,
)
from yakkan.metering.readings.in_force import Stretch, contains, outside, within
from yakkan.metering.readings.metered_days import (
    NO_DAYS,
    MeteredDay,
    MeteredDays,
    count_missing,
    kwh_of,
    overlay,
)
from yakkan.metering.readings.reading import GridMessage, Reading, ReadingFacts
from yakkan.metering.readings.request import Offer
from yakkan.metering.readings.result import Outcome
from yakkan.metering.readings.supply_point import SupplyPointReadings
from yakkan.metering.readings.wording import NO_ENERGY


class Revision(NamedTuple):
    """The outcome of an offer. With `facts`, they are to be stored as the next reading."""

    outcome: Outcome
    same_as: Reading | None = None
    facts: ReadingFacts | None = None
    new_half_hours: MeteredDays = NO_DAYS
    half_hours_in: tuple[int, ...] = ()  # The earlier readings that hold the rest of its half hours.
    missing_half_hours: int = 0
    replaces: Sequence[Reading] = ()


def pieces(offer: Offer, stored: SupplyPointReadings) -> Iterator[Offer]:
    """Cuts half hours that have no period: along the stored readings, and elsewhere by calendar month."""
    facts = offer.facts
    if facts.source.kind != "usage_file":
        yield offer
        return
    met = [each for each in stored.stretches if each.days.overlap(facts.days).days]
    spans = [days if reading.half_hours_in else days.overlap(facts.days) for days, reading in met]
    spans += [run.overlap(month.span) for run in outside(facts.days, spans) for month in run.months()]
    for span in sorted(spans):
        if half_hours := {day: offer.half_hours[day] for day in span.each_day() if day in offer.half_hours}:
            yield Offer(facts.model_copy(update={"start": span.start, "until": span.end}), half_hours)


def revise(offer: Offer, stored: SupplyPointReadings, *, correcting: bool) -> Revision:
    """Decides what to store. Raises `conflict` for other figures, unless they are a correction."""
    facts, grid = offer.facts, offer.facts.source.grid
    earlier = _of_the_same_message(grid, stored)
    if grid and earlier and max(earlier) > grid.revision:
        return Revision("superseded")
    is_new_message = grid is not None and grid.revision not in earlier
    outdated = _outdated(facts, earlier, stored) if is_new_message else []
    if not facts.start:
        return Revision("no_data", facts=facts if is_new_message else None, replaces=outdated)

    met = within(stored.stretches, facts.days)
    parts = [part for part in met if part.reading not in outdated]
    held = stored.metered_days(parts)
    other_energy = next(energy_differences(offer, parts, held), None)
    difference = other_energy or next(detail_differences(facts, parts), None)
    is_read = not outside(facts.days, [part.days for part in parts])
    totals = [reading for _, reading in parts if not reading.half_hours_in]

    half_hours: MeteredDays = {}
    if offer.half_hours:
        half_hours = held | {
            day: overlay(held[day], new)[0] if day in held else new for day, new in offer.half_hours.items()
        }
    elif is_read and not other_energy and not totals:
        half_hours = held
    elif facts.kwh is None and not (is_read and not other_energy and len(parts) == 1):
        raise Problem("invalid_request", NO_ENERGY)
    if (
        not difference
        and is_read
        and half_hours in (held, {})
        and not _adds_details(facts, parts, half_hours)
    ):
        if not is_new_message:
            return Revision("unchanged", parts[0].reading if len(parts) == 1 else None)
    elif not difference and not offer.half_hours and totals and len(parts) > 1:
        difference = message("several readings share those days")
    if difference and not correcting:
        raise _conflict(facts, difference)

    before = stored.metered_days(met) if outdated else held
    new = {day: values for day, values in half_hours.items() if not _same(values, before.get(day))}
    merged = _merged(
        offer, half_hours, met, outdated, same_energy=not other_energy, adds_half_hours=bool(new)
    )
    replaces = [*outdated, *_displaced(merged, parts, stored)]
    holders = stored.holders(met)
    if difference or any(each.start for each in outdated):
        is_same = not (difference or new) and _says_the_same(merged, half_hours, before, replaces)
        outcome: Outcome = "unchanged" if is_same else "corrected"
    else:
        outcome = "stored"
    return Revision(
        outcome,
        facts=merged,
        new_half_hours=new,
        half_hours_in=tuple(sorted({holders[day] for day in half_hours if day not in new})),
        missing_half_hours=count_missing(half_hours, facts.days) if half_hours else 0,
        replaces=replaces,
    )


def _of_the_same_message(grid: GridMessage | None, stored: SupplyPointReadings) -> dict[int, list[Reading]]:
    """Gives, by revision, the readings that came in messages of this code and day."""
    found: dict[int, list[Reading]] = {}
    for reading in stored.readings:
        other = reading.source.grid
        is_same = grid and other and (other.code, other.day) == (grid.code, grid.day)
        if other and is_same and reading.number not in stored.withdrawn:
            found.setdefault(other.revision, []).append(reading)
    return found


def _outdated(
    facts: ReadingFacts, earlier: dict[int, list[Reading]], stored: SupplyPointReadings
) -> list[Reading]:
    """Gives what a higher revision replaces: the lower ones, and what has since been made of their days."""
    lower = [reading for readings in earlier.values() for reading in readings]
    # One that had no data stood for the days that this one brings.
    covered = [each.days if each.start else facts.days for each in lower]
    return [
        reading
        for reading in stored.in_force
        if reading in lower
        or (
            reading.start
            and any(contains(days, reading.days) for days in covered)
            and (facts.start or not reading.estimated)
        )
    ]


def _same(day: MeteredDay, other: MeteredDay | None) -> bool:
    return other is not None and overlay(day, other) == (day, None) and overlay(other, day) == (other, None)


def _adds_details(facts: ReadingFacts, parts: Sequence[Stretch], half_hours: MeteredDays) -> bool:
    return any(
        getattr(facts, name) not in (None, getattr(reading, name))
        for name in DETAILS
        for _, reading in parts
        if not (name == "bands" and half_hours)
    )


def _merged(
    offer: Offer,
    half_hours: MeteredDays,
    met: Sequence[Stretch],
    outdated: Sequence[Reading],
    *,
    same_energy: bool,
    adds_half_hours: bool,
) -> ReadingFacts:
    """Gives the offered facts, with what they leave out taken from the readings of the same days."""
    facts = offer.facts
    kept: dict[str, Any] = {}
    for _, reading in met:
        if reading in outdated and reading.source.kind == "grid":
            continue
        stale = () if same_energy and reading not in outdated else ("meter", "bands")
        other_period = any(disagree(facts, reading, name) for name in PERIOD)
        for name in shared_details(facts, reading):
            is_stale = name in stale or (other_period and name in (*PERIOD, "next_reading"))
            if getattr(facts, name) is None and kept.get(name) is None and not is_stale:
                kept[name] = getattr(reading, name)
    if half_hours:
        kept |= {"kwh": kwh_of(half_hours), "bands": None}
    elif facts.kwh is None:
        kept["kwh"] = met[0].reading.kwh
    if facts.kwh is None:
        # Half hours stay an estimate for as long as any agreed value is left among them.
        is_whole = adds_half_hours and not count_missing(offer.half_hours, facts.days)
        agreed = any(each.estimated and each not in outdated for _, each in met)
        kept["estimated"] = (facts.estimated and adds_half_hours) or (agreed and not is_whole)
    return facts.model_copy(update=kept)


def _displaced(facts: ReadingFacts, parts: Sequence[Stretch], stored: SupplyPointReadings) -> list[Reading]:
    """Gives the readings that end. One of half hours keeps its other days, unless its period was wrong."""
    return [
        reading
        for reading in {part.reading.number: part.reading for part in parts}.values()
        if not reading.half_hours_in
        or any(disagree(facts, reading, name) for name in PERIOD)
        or all(contains(facts.days, days) for days, each in stored.stretches if each is reading)
    ]


def _says_the_same(
    facts: ReadingFacts, half_hours: MeteredDays, before: MeteredDays, replaces: Sequence[Reading]
) -> bool:
    days: set[date] = set(half_hours)
    return days == set(before) and all(
        getattr(facts, name) == getattr(reading, name)
        for reading in replaces
        for name in ("start", "until", "estimated", *DETAILS)
    )


def _conflict(facts: ReadingFacts, difference: Message) -> Problem:
    detail = message(
        "other figures are stored for {days}: {difference}. If the new ones are right, add them as a "
        "correction, with --correct REASON",
        days=days_text(facts.days),
        difference=difference,
    )
    return Problem("conflict", detail)
