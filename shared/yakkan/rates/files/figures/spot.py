"""JEPX's own spot file: a row for each half hour, a column for each area."""

from collections import defaultdict
from datetime import date
from functools import lru_cache

from yakkan.core.calendar import Month
from yakkan.core.exact import divide
from yakkan.core.fields import AREA_NAMES, read_price
from yakkan.core.money import SEN_PER_YEN, Sen
from yakkan.core.problems import Problem
from yakkan.platform.spreadsheets import Row, Table, is_total, plain, read_date, read_decimal
from yakkan.rates.inputs import SLOTS_A_DAY, Figures, Input, InputKey, half_hours_in


def read_spot(table: Table, origin: str) -> Figures:
    """Each whole month's total for each area. A month with a slot missing, doubled or unpriced is refused."""
    areas = {area: name for area in AREA_NAMES if (name := f"area_price_{area}") in table.columns}
    if not areas or "slot" not in table.columns:
        raise table.header.problem(
            f"the header lacks a column: {'時刻コード' if areas else 'エリアプライス中部'}"
        )
    rows: dict[Month, dict[tuple[date, int], Row]] = defaultdict(dict)
    doubled: dict[Month, str] = {}
    for row in table.rows:
        if is_total(table.text(row, "month")):
            continue
        day, slot = table.read(row, "month", read_date), table.read(row, "slot", _slot)
        if (first := rows[Month.of(day)].setdefault((day, slot), row)) is not row:
            doubled.setdefault(
                Month.of(day), f"rows {first.number} and {row.number} both give {day} slot {slot}"
            )

    figures = Figures([], {})
    for month, slots in sorted(rows.items()):
        fault = doubled.get(month) or _gap(month, slots)
        for area, column in areas.items():
            key = InputKey("spot", area, month, month)
            if fault:
                figures.refused[key] = fault
                continue
            try:
                total = sum(table.read(row, column, _price) for row in slots.values())
                figures.inputs.append(Input(key, {"total": divide(total, SEN_PER_YEN)}, origin))
            except Problem as problem:
                figures.refused[key] = problem.detail
    return figures


def _gap(month: Month, slots: dict[tuple[date, int], Row]) -> str | None:
    whole = half_hours_in(month)
    if len(slots) == whole:
        return None
    every = ((day, slot) for day in month.span.each_day() for slot in range(1, SLOTS_A_DAY + 1))
    day, slot = next(each for each in every if each not in slots)
    return f"lacks {whole - len(slots):,} of its {whole:,} half hours, from {day} slot {slot}"


@lru_cache(maxsize=256)
def _slot(text: str) -> int:
    digits = plain(text).removesuffix(".0")
    if not (digits.isascii() and digits.isdigit() and len(digits) <= 2 and 1 <= int(digits) <= SLOTS_A_DAY):
        raise ValueError(f"must be a slot from 1 to {SLOTS_A_DAY}")
    return int(digits)


@lru_cache(maxsize=8192)
def _price(text: str) -> Sen:
    return read_price(read_decimal(text, ["円", "円/kWh"]))
