"""Storing, withdrawing and looking up readings."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any, NamedTuple

from yakkan.core.calendar import DAY, Span, days_text
from yakkan.core.exact import divide
from yakkan.core.fields import parse
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.metering.readings.in_force import Stretch, outside, stretches_of
from yakkan.metering.readings.metered_days import record_of
from yakkan.metering.readings.ports import HasContract, ReadingStore
from yakkan.metering.readings.reading import Reading, ReadingSource
from yakkan.metering.readings.request import Entry, Offer, ReadingWithdrawal
from yakkan.metering.readings.result import (
    AddedReading,
    ListedReading,
    ReadingDetail,
    ReadingList,
    ReadingNote,
)
from yakkan.metering.readings.revision import Revision, pieces, revise
from yakkan.metering.readings.supply_point import SupplyPointReadings

_TRIES = 5


class Author(NamedTuple):
    """Who is writing, and when."""

    name: str
    now: datetime


def add_readings(
    entries: Iterable[Entry],
    store: ReadingStore,
    has_contract: HasContract,
    author: Author,
    correction: str | None = None,
    file: str | None = None,
) -> Iterator[AddedReading]:
    """Stores each entry of one file or request, and yields what became of it."""
    # What this file has said so far. Without it, two rows of a correction would replace each other for ever.
    said: dict[str, list[Span]] = {}
    for row, supply_point, given in entries:
        place: dict[str, Any] = {"file": file, "row": row, "supply_point": supply_point}
        if isinstance(given, Problem):
            yield rejected(given, **place)
            continue
        point = given.facts.supply_point
        stored = store.readings_at(point)
        for index, offer in enumerate(list(pieces(given, stored))):
            days = offer.facts.days
            is_repeated = any(days.overlap(other).days for other in said.get(point, ()))
            try:
                reason = None if is_repeated else correction
                added = _add(offer, store.readings_at(point) if index else stored, store, author, reason)
            except Problem as problem:
                if correction and is_repeated and problem.code == "conflict":
                    twice = message(
                        "{days} is given twice, with other figures; keep one", days=days_text(days)
                    )
                    problem = Problem("conflict", twice)
                yield rejected(problem, **place, start=offer.facts.start, until=offer.facts.until)
                continue
            if correction:
                said.setdefault(point, []).append(days)
            notes = (*offer.notes, *added.notes, *_contract_notes(offer, has_contract))
            yield added.model_copy(update=place | {"notes": notes})


def rejected(problem: Problem, **place: Any) -> AddedReading:
    """Reports a reading, or a whole file, as refused."""
    refusal = AddedReading(outcome="rejected", code=problem.code, **place)
    return refusal.model_copy(update={"detail": problem.detail})


def _add(
    offer: Offer, stored: SupplyPointReadings, store: ReadingStore, author: Author, reason: str | None
) -> AddedReading:
    for _ in range(_TRIES):
        revision = revise(offer, stored, correcting=reason is not None)
        reading = revision.same_as
        if revision.facts:
            reading = _next_reading(
                revision, stored, author, reason if revision.outcome == "corrected" else None
            )
            if not store.append(reading, revision.new_half_hours):
                stored = store.readings_at(stored.supply_point)
                continue
        return AddedReading(
            outcome=revision.outcome,
            number=reading.number if reading else None,
            start=offer.facts.start,
            until=offer.facts.until,
            kwh=reading.kwh if reading and reading.days == offer.facts.days else None,
            replaces=tuple(each.number for each in revision.replaces),
            notes=tuple(_notes(reading, revision, stored)) if reading else (),
        )
    raise _busy()


def _next_reading(
    revision: Revision, stored: SupplyPointReadings, author: Author, reason: str | None
) -> Reading:
    number = len(stored.readings) + 1
    # It is read back from its document, so that nothing is stored which could not be read again.
    document = revision.facts.document() if revision.facts else {}
    return parse(
        Reading,
        document
        | {
            "number": number,
            "half_hours_in": (*revision.half_hours_in, *([number] if revision.new_half_hours else [])),
            "missing_half_hours": revision.missing_half_hours,
            "replaces": sorted(each.number for each in revision.replaces),
            "reason": reason,
            "stored_by": author.name,
            "stored_at": author.now,
        },
    )


def _notes(reading: Reading, revision: Revision, stored: SupplyPointReadings) -> Iterator[ReadingNote]:
    if reading.missing_half_hours:
        detail = message(
            "half hours missing: {count:,}. Their bill waits for them", count=reading.missing_half_hours
        )
        yield ReadingNote.model_construct(code="missing_half_hours", detail=detail)
    after = [each.days for each in stretches_of([*stored.readings, reading])] if revision.replaces else []
    for replaced in revision.replaces:
        for days in outside(replaced.days, after):
            detail = message(
                "{days} now has no reading, as reading {number} is replaced",
                days=days_text(days),
                number=replaced.number,
            )
            yield ReadingNote.model_construct(code="days_unread", detail=detail)
        if replaced.estimated and not reading.estimated:
            detail = message("it replaces reading {number}, an agreed estimate", number=replaced.number)
            yield ReadingNote.model_construct(code="estimate_replaced", detail=detail)


def _contract_notes(offer: Offer, has_contract: HasContract) -> Iterator[ReadingNote]:
    facts = offer.facts
    days = Span(facts.reading - DAY, facts.reading) if facts.reading and not facts.start else facts.days
    if days.days and not has_contract(facts.supply_point, days):
        detail = message("the supply point has no contract on those days, so nothing bills this reading yet")
        yield ReadingNote.model_construct(code="no_contract", detail=detail)


def withdraw_reading(
    supply_point: str, wanted: ReadingWithdrawal, store: ReadingStore, author: Author
) -> ListedReading:
    """Takes a reading out of force, and gives it. What it had replaced does not come back."""
    for _ in range(_TRIES):
        stored = store.readings_at(supply_point)
        reading = _listed(_numbered(stored, wanted.number), stored)
        if reading.state == "withdrawn":
            return reading
        if reading.state not in ("in_force", "no_data"):
            detail = message("reading {number} is not in force, so it is never billed", number=reading.number)
            raise Problem("conflict", detail)
        withdrawal = Reading.model_validate(
            {
                "supply_point": supply_point,
                "number": len(stored.readings) + 1,
                "source": ReadingSource.model_validate({"kind": "withdrawal"}),
                "replaces": (reading.number,),
                "reason": wanted.reason,
                "stored_by": author.name,
                "stored_at": author.now,
            }
        )
        if store.append(withdrawal, {}):
            return reading.model_copy(update={"state": "withdrawn"})
    raise _busy()


def list_readings(supply_point: str, store: ReadingStore) -> ReadingList:
    """Gives every reading and revision of a supply point. Raises `not_found` if it has none."""
    stored = store.readings_at(supply_point)
    if not stored.readings:
        raise Problem("not_found", message("this supply point has no readings"))
    return ReadingList(supply_point=supply_point, readings=tuple(_listed(r, stored) for r in stored.readings))


def show_reading(supply_point: str, number: int, store: ReadingStore) -> ReadingDetail:
    """Gives one reading with its half hours."""
    stored = store.readings_at(supply_point)
    reading, half_hours = _numbered(stored, number), None
    if reading.half_hours_in:
        record = record_of(stored.metered_days([Stretch(reading.days, reading)]), reading.days)
        half_hours = tuple(value and divide(value, record.scale) for value in record.values)
    return ReadingDetail.model_construct(**dict(_listed(reading, stored)), half_hours=half_hours)


def _numbered(stored: SupplyPointReadings, number: int) -> Reading:
    if not 1 <= number <= len(stored.readings):
        raise Problem("not_found", message("this supply point has no reading {number}", number=number))
    return stored.readings[number - 1]


def _listed(reading: Reading, stored: SupplyPointReadings) -> ListedReading:
    fields: dict[str, Any] = dict(reading, state="replaced")
    if reading.source.kind == "withdrawal":
        fields["state"] = "withdrawal"
    elif reading.number in stored.withdrawn:
        fields["state"] = "withdrawn"
    elif any(each is reading for each in stored.in_force):
        fields["state"] = "in_force" if reading.start else "no_data"
    return ListedReading.model_construct(**fields)


def _busy() -> Problem:
    return Problem("conflict", message("others keep writing to this supply point; try again"))
