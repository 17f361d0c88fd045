"""Readings, for a person."""

from collections import Counter
from collections.abc import Iterator

from yakkan.apps.cli.columns import columns
from yakkan.core.calendar import JAPAN, Span, days_text
from yakkan.core.exact import Exact, number_text, with_commas
from yakkan.core.messages import Message, joined, message
from yakkan.metering.readings.result import AddedReading, ListedReading, Outcome, ReadingList

_COUNTED: dict[Outcome, Message] = {
    "stored": message("stored"),
    "corrected": message("corrected"),
    "unchanged": message("unchanged"),
    "superseded": message("superseded by a higher revision"),
    "no_data": message("with no data from the grid"),
    "rejected": message("rejected"),
}
_STATES = {
    "in_force": message("in force"),
    "replaced": message("replaced"),
    "withdrawn": message("withdrawn"),
    "no_data": message("no data"),
    "withdrawal": message("withdrawal"),
}


def remarks(added: AddedReading) -> Iterator[Message]:
    """Yields a line for whatever a person should know of one reading. Most have none."""
    row = message("row {number}", number=added.row) if added.row else None
    place = joined(", ", filter(None, (added.file, row, added.supply_point)))
    if added.outcome == "rejected":
        yield joined(": ", [place, added.code or "", added.detail or ""])
    elif added.outcome == "no_data":
        yield joined(": ", [place, message("the grid has no data for it yet, so its bill waits")])
    elif added.outcome == "corrected" and added.start and added.until:
        corrected = message(
            "{days} is corrected by reading {number}. A bill already issued changes only with "
            "`yakkan bill --month … --correct REASON`",
            days=days_text(Span(added.start, added.until)),
            number=added.number,
        )
        yield joined(": ", [place, corrected])
    for note in added.notes:
        yield joined(": ", [place, note.code, note.detail])


def summary(file: str, outcomes: Counter[Outcome]) -> Message:
    """Counts what became of a file's readings."""
    counts = [
        message("{count:,} {outcome}", count=outcomes[each], outcome=text)
        for each, text in _COUNTED.items()
        if outcomes[each]
    ]
    return joined(": ", [file, joined(", ", counts)])


def list_text(listed: ReadingList) -> str:
    """Gives a line for each reading and revision."""
    heading = [
        *(message("No."), message("Days"), message("kWh"), message("State")),
        *(message("Stored"), message("By"), message("From"), message("Remarks")),
    ]
    rows = [
        [
            str(each.number),
            days_text(each.days) if each.start else "",
            _number(each.kwh) if each.kwh is not None else "",
            _STATES[each.state],
            f"{each.stored_at.astimezone(JAPAN):%Y-%m-%d %H:%M}",
            each.stored_by,
            each.source.file or "",
            joined("; ", _details(each)),
        ]
        for each in listed.readings
    ]
    return "\n".join(columns([heading, *rows], right=(0, 2)))


def _details(reading: ListedReading) -> Iterator[str]:
    if reading.estimated:
        yield message("agreed estimate")
    if reading.half_hours_in:
        yield message("half hours")
    if reading.missing_half_hours:
        yield message("{count:,} missing", count=reading.missing_half_hours)
    if meter := reading.meter:
        previous, index, times = map(_number, (meter.previous_index, meter.index, meter.multiplier))
        yield message("index {previous} to {index} × {times}", previous=previous, index=index, times=times)
    if reading.power_factor is not None:
        yield message("power factor {percent}%", percent=_number(reading.power_factor))
    if reading.max_demand_kw is not None:
        yield message("maximum demand {kw} kW", kw=_number(reading.max_demand_kw))
    if reading.replaces:
        yield message("replaces {numbers}", numbers=", ".join(map(str, reading.replaces)))
    if reading.reason:
        yield reading.reason


def _number(value: Exact) -> str:
    return with_commas(number_text(value))
