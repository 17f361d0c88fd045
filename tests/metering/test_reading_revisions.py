"""Whatever is offered, in whatever order, the readings stay consistent."""

from datetime import UTC, date, datetime

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.readings import POINT
from yakkan.core.calendar import DAY, Span
from yakkan.core.problems import Problem
from yakkan.metering.readings.metered_days import MeteredDay
from yakkan.metering.readings.reading import GridMessage, ReadingFacts, ReadingSource
from yakkan.metering.readings.request import Entry, Offer
from yakkan.metering.readings.use_cases import Author, add_readings
from yakkan.metering.store import StoredReadings
from yakkan.platform.storage.sqlite import open_book_file

FIRST = date(2025, 5, 30)


@st.composite
def offers(draw):
    start = draw(st.integers(0, 2))
    days = Span(FIRST + DAY * start, FIRST + DAY * draw(st.integers(start + 1, 3)))
    kind, each = draw(st.sampled_from(["table", "usage_file", "grid"])), draw(st.integers(0, 1))
    facts = {"supply_point": POINT, "start": days.start, "until": days.end}
    grid = None
    if kind != "usage_file":
        facts |= {"reading": FIRST + DAY * 3, "power_factor": draw(st.sampled_from([None, 90, 95]))}
    if kind == "table":
        facts |= {"previous_reading": FIRST, "kwh": each * 48 * days.days, "estimated": draw(st.booleans())}
    if kind == "grid":
        grid = GridMessage(code="1220", day=facts["reading"], revision=draw(st.integers(0, 2)))
    scale, last = draw(st.sampled_from([1, 10])), draw(st.sampled_from([each, each, None]))
    day = MeteredDay((*[each * scale] * 47, last and last * scale), scale)
    half_hours = {} if kind == "table" else dict.fromkeys(days.each_day(), day)
    offer = Offer(ReadingFacts(**facts, source=ReadingSource(kind=kind, grid=grid)), half_hours)
    return offer, draw(st.sampled_from([None, "誤検針"])), each * 48 * days.days


def energy(stored, days, numbers=None):
    try:
        read = stored.usage_over(days, numbers)
    except Problem:
        return None
    return read.usage.kwh if read.usage.half_hours is None else read.usage.half_hours.kwh(), read.readings


@settings(max_examples=300)
@given(st.lists(offers(), max_size=6))
def test_what_was_taken_is_in_force_is_stored_once_and_can_always_be_read_again(steps):
    with open_book_file(None) as table:
        store, billed = StoredReadings(table), []

        def add(offer, reason):
            author = Author("clerk", datetime.now(UTC))
            added = add_readings([Entry(1, POINT, offer)], store, lambda *_: True, author, reason)
            return {each.outcome for each in added}

        for offer, reason, kwh in steps:
            outcomes, days = add(offer, reason), offer.facts.days
            stored = store.readings_at(POINT)
            if not outcomes & {"rejected", "superseded"}:
                assert add(offer, None) == add(offer, reason) == {"unchanged"}
                factors = {each.power_factor for each in stored.in_force} - {None}
                if len(factors) < 2 and all(None not in day.values for day in offer.half_hours.values()):
                    assert energy(stored, days)[0] == kwh
            assert len(store.readings_at(POINT).readings) == len(stored.readings)
            if found := energy(stored, days):
                billed.append((days, found))
            for its_days, (its_kwh, numbers) in billed:
                assert energy(stored, its_days, numbers) == (its_kwh, numbers)
