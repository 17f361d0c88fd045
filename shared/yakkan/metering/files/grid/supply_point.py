"""One supply point of a message, as a reading."""

from collections.abc import Callable, Collection, Iterator
from datetime import date
from functools import lru_cache
from typing import Any, TypeVar
from xml.etree.ElementTree import Element

from yakkan.core.calendar import DAY, Span
from yakkan.core.exact import Exact, number_text, read_digits
from yakkan.core.fields import bounded, read_quantity
from yakkan.core.half_hours import MAX_KWH_PER_HALF_HOUR, SLOTS_PER_DAY
from yakkan.core.messages import cause_of, joined, message
from yakkan.core.problems import Problem
from yakkan.metering.files.grid.xml_stream import check_depth, local_name
from yakkan.metering.readings.metered_days import NO_VALUES, MeteredDay, kwh_of
from yakkan.metering.readings.reading import ReadingFacts, ReadingSource
from yakkan.metering.readings.request import Entry, Offer
from yakkan.metering.readings.result import ReadingNote
from yakkan.metering.record import slot_name
from yakkan.platform.spreadsheets import read_date, read_supply_point
from yakkan.platform.spreadsheets.cells import quoted
from yakkan.pricing.request import MAX_PERIOD_DAYS, in_per_cent

T = TypeVar("T")

_NUMBER, _SUPPLY, _NO_DATA = "JP06400", "JP06404", "JP06405"
_TOTAL, _POWER_FACTOR, _MAX_DEMAND, _NEXT_READING = "JP06426", "JP06406", "JP06445", "JP06446"
_DAYS, _DAY, _DATE = "JPM00013", "JPMR00013", "JP06423"
_HALF_HOURS, _HALF_HOUR, _SLOT, _KWH = "JPM00014", "JPMR00014", "JP06219", "JP06424"
_OF_A_POINT = (_NUMBER, _SUPPLY, _NO_DATA, _TOTAL, _POWER_FACTOR, _MAX_DEMAND, _NEXT_READING)

_SLOT_CODES = [[f"{slot + 1:0{width}}" for slot in range(SLOTS_PER_DAY)] for width in (2, 1)]
_SLOTS = {code: slot for codes in _SLOT_CODES for slot, code in enumerate(codes)}
_ROUNDING_KWH = 1  # The stated total may be rounded.


def read_point(point: Element, depth: int, source: ReadingSource) -> Entry:
    """Gives a supply point's reading, or the problem with it. Only nesting that is too deep is raised."""
    number = None
    try:
        fields, days = _contents(point, depth, _OF_A_POINT, _DAYS)
        number = _field(fields, _NUMBER, read_supply_point)
        if number is None:
            raise ValueError(message("a supply point has no number ({tag})", tag=_NUMBER))
        return Entry(None, number, _offer(number, fields, days, depth + 2, source))
    except ValueError as error:
        check_depth(point, depth)
        return Entry(None, number, Problem("invalid_request", cause_of(error)))


def _offer(
    number: str, fields: dict[str, str], days: list[Element], depth: int, source: ReadingSource
) -> Offer:
    if _field(fields, _SUPPLY, _one_of("1", "2")) == "2":
        raise ValueError(
            message("is partial supply (部分供給), shared with another retailer, which yakkan does not bill")
        )
    has_none = _field(fields, _NO_DATA, _one_of("0", "1")) == "1"
    metered = {} if has_none else _metered_days(days, depth)
    half_hours = {day: values for day, values in metered.items() if values.values != NO_VALUES.values}
    named = source.grid.day if source.grid else None
    facts: dict[str, Any] = {"supply_point": number, "source": source, "reading": named}
    facts["next_reading"] = _field(fields, _NEXT_READING, read_date)
    if not half_hours:
        return Offer(ReadingFacts.model_construct(**facts), {})

    covered = Span.through(min(metered), max(metered))
    if named and named < covered.last_day:
        raise ValueError(
            message("holds {day}, after the reading day in the file's name", day=covered.last_day)
        )
    reading = max(named or covered.end, covered.end)
    if reading - covered.start > DAY * MAX_PERIOD_DAYS:
        raise ValueError(
            message(
                "holds {day}, over {most} days before its reading", day=covered.start, most=MAX_PERIOD_DAYS
            )
        )
    facts |= {"start": covered.start, "until": covered.end, "reading": reading}
    facts["power_factor"] = _field(fields, _POWER_FACTOR, _power_factor)
    facts["max_demand_kw"] = _field(fields, _MAX_DEMAND, read_quantity)
    notes: tuple[ReadingNote, ...] = ()
    stated = _field(fields, _TOTAL, read_quantity)
    if (
        stated is not None
        and not stated - _ROUNDING_KWH <= (summed := kwh_of(half_hours)) <= stated + _ROUNDING_KWH
    ):
        detail = message(
            "the message states {stated} kWh, and its half hours, which are what is billed, sum to {summed}",
            stated=number_text(stated),
            summed=number_text(summed),
        )
        notes = (ReadingNote.model_construct(code="total_differs", detail=detail),)
    return Offer(ReadingFacts.model_construct(**facts), half_hours, notes)


def _contents(
    element: Element, depth: int, names: Collection[str], group: str
) -> tuple[dict[str, str], list[Element]]:
    """Gives an element's fields of those names, and its children that are that group."""
    fields: dict[str, str] = {}
    groups = []
    for child in element:
        name = local_name(child.tag)
        if name == group:
            groups.append(child)
            continue
        check_depth(child, depth + 1)
        text = (child.text or "").strip()
        if name in names and fields.setdefault(name, text) != text:
            raise ValueError(message("{tag} is given twice", tag=name))
    return fields, groups


def _members(groups: list[Element], depth: int, name: str) -> Iterator[Element]:
    for group in groups:
        for member in group:
            if local_name(member.tag) == name:
                yield member
            else:
                check_depth(member, depth)


def _metered_days(days: list[Element], depth: int) -> dict[date, MeteredDay]:
    metered = {}
    for element in _members(days, depth, _DAY):
        fields, half_hours = _contents(element, depth, (_DATE,), _HALF_HOURS)
        day = _field(fields, _DATE, read_date)
        if day is None:
            raise ValueError(message("a day has no date ({tag})", tag=_DATE))
        if day in metered:
            raise ValueError(message("{day} is given twice", day=day))
        metered[day] = _metered_day(day, half_hours, depth + 2)
    return metered


def _in_usual_order(half_hours: list[Element]) -> list[str] | None:
    """Gives the 48 values if each half hour is its slot then its kWh, in order. The bench row needs it."""
    if len(half_hours) != 1 or len(half_hours[0]) != SLOTS_PER_DAY:
        return None
    _, *inside = half_hours[0].iter()
    tags = [each.tag for each in inside]
    is_usual = (
        tags == tags[:3] * SLOTS_PER_DAY
        and list(map(local_name, tags[:3])) == [_HALF_HOUR, _SLOT, _KWH]
        and [each.text for each in inside[1::3]] in _SLOT_CODES
    )
    return [each.text or "" for each in inside[2::3]] if is_usual else None


def _in_any_order(day: date, half_hours: list[Element], depth: int) -> list[str]:
    texts: dict[int, str] = {}
    for half_hour in _members(half_hours, depth, _HALF_HOUR):
        code = text = None
        for child in half_hour:
            name = local_name(child.tag)
            if len(child):
                check_depth(child, depth + 1)
            if name == _SLOT and code is None:
                code = child.text or ""
            elif name == _KWH and text is None:
                text = child.text or ""
            elif name in (_SLOT, _KWH):
                raise ValueError(message("{day}: a half hour has {tag} twice", day=day, tag=name))
        slot = _SLOTS.get(code.strip() if code else "")
        if slot is None:
            raise ValueError(
                message(
                    "{day}: {tag} is {text}, and must be 1 to 48", day=day, tag=_SLOT, text=quoted(code or "")
                )
            )
        if slot in texts:
            raise ValueError(message("{slot} is given twice", slot=slot_name(day, slot)))
        texts[slot] = text or ""
    return [texts.get(slot, "") for slot in range(SLOTS_PER_DAY)]


def _metered_day(day: date, half_hours: list[Element], depth: int) -> MeteredDay:
    texts = _in_usual_order(half_hours) or _in_any_order(day, half_hours, depth)
    amounts: list[tuple[int, int] | None] = []
    try:
        amounts.extend(map(_kwh, texts))
    except ValueError as error:
        place = slot_name(day, len(amounts))
        raise ValueError(joined(": ", [place, quoted(texts[len(amounts)]), cause_of(error)])) from None
    scale = max([each[1] for each in amounts if each], default=1)
    return MeteredDay(tuple([each[0] * (scale // each[1]) if each else None for each in amounts]), scale)


@lru_cache(maxsize=4096)  # The bench row for the grid's messages needs it.
def _kwh(text: str) -> tuple[int, int] | None:
    """Gives a half hour's digits and their scale, or None if it has no value."""
    if not text.strip():
        return None
    digits, places = read_digits(text.strip())
    if not 0 <= digits <= MAX_KWH_PER_HALF_HOUR * 10**places:
        raise ValueError(message("must be from 0 to {most:,} kWh", most=MAX_KWH_PER_HALF_HOUR))
    return digits, 10**places


def _field(fields: dict[str, str], tag: str, read: Callable[[str], T]) -> T | None:
    try:
        return read(fields[tag]) if fields.get(tag) else None
    except ValueError as error:
        raise ValueError(joined(": ", [tag, cause_of(error)])) from None


def _power_factor(text: str) -> Exact:
    return in_per_cent(bounded(0, 100)(text))


def _one_of(*codes: str) -> Callable[[str], str]:
    def read(text: str) -> str:
        if text not in codes:
            raise ValueError(message("must be one of {choices}", choices=", ".join(codes)))
        return text

    return read
