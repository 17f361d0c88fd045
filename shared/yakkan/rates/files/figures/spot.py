"""JEPX's own spot file: a row for each half hour, a column for each area."""

from collections import defaultdict
from datetime import date

from yakkan.core.calendar import Month
from yakkan.core.exact import Exact, divide
from yakkan.core.fields import AREA_NAMES, read_price
from yakkan.core.half_hours import SLOTS_PER_DAY
from yakkan.core.messages import Message, message
from yakkan.core.money import SEN_PER_YEN, sen_count
from yakkan.core.problems import Problem
from yakkan.platform.spreadsheets import Row, Table, is_total, plain, read_date
from yakkan.rates.files.figures.units import PER_KWH, FigureReader
from yakkan.rates.inputs import Figures, Input, InputKey, half_hours_in


def read_spot(table: Table, origin: str) -> Figures:
    """Totals each month for each area. A month with a slot missing, doubled or unpriced is refused."""
    areas = {area: name for area in AREA_NAMES if (name := f"area_price_{area}") in table.columns}
    if not areas or "slot" not in table.columns:
        lacking = "時刻コード" if areas else "エリアプライス中部"
        raise table.header.problem(message("the header lacks a column: {names}", names=lacking))
    reader = FigureReader(table, {column: [PER_KWH] for column in areas.values()})
    rows: dict[Month, dict[tuple[date, int], Row]] = defaultdict(dict)
    doubled: dict[Month, Message] = {}
    for row in reader.table.rows:
        if is_total(table.text(row, "month")):
            continue
        day, slot = table.read(row, "month", read_date), table.read(row, "slot", _slot)
        if (first := rows[Month.of(day)].setdefault((day, slot), row)) is not row:
            doubled.setdefault(
                Month.of(day),
                message(
                    "rows {first} and {second} both give {day} slot {slot}",
                    first=first.number,
                    second=row.number,
                    day=day,
                    slot=slot,
                ),
            )

    figures = Figures([], {})
    for month, slots in sorted(rows.items()):
        cause = doubled.get(month) or _gap(month, slots)
        for area, column in areas.items():
            key = InputKey("spot", area, month, month)
            if cause:
                figures.refused[key] = cause
                continue
            try:
                total = sum(reader.read(row, column, PER_KWH, _price) for row in slots.values())
                figures.inputs.append(Input(key, {"total": divide(total, SEN_PER_YEN)}, origin))
            except Problem as problem:
                figures.refused[key] = problem.detail
    return figures


def _gap(month: Month, slots: dict[tuple[date, int], Row]) -> Message | None:
    whole = half_hours_in(month)
    if len(slots) == whole:
        return None
    every = ((day, slot) for day in month.span.each_day() for slot in range(1, SLOTS_PER_DAY + 1))
    day, slot = next(each for each in every if each not in slots)
    return message(
        "lacks {missing:,} of its {whole:,} half hours, from {day} slot {slot}",
        missing=whole - len(slots),
        whole=whole,
        day=day,
        slot=slot,
    )


def _slot(text: str) -> int:
    digits = plain(text).removesuffix(".0")
    if not (digits.isascii() and digits.isdigit() and len(digits) <= 2 and 1 <= int(digits) <= SLOTS_PER_DAY):
        raise ValueError(message("must be a slot from 1 to {last}", last=SLOTS_PER_DAY))
    return int(digits)


def _price(value: object) -> Exact:
    return sen_count(read_price(value))
