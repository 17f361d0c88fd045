"""Quantities and values from the trade statistics: a row for each month and fuel, or for each month."""

import re
from collections import defaultdict
from fractions import Fraction

from yakkan.core.calendar import Month
from yakkan.core.exact import Exact, divide
from yakkan.core.messages import Message, cause_of, message
from yakkan.platform.spreadsheets import Row, Table, heading_key, is_total, plain, read_decimal, read_month
from yakkan.rates.files.figures.columns import FUEL_NAMES, read_flag, read_format, require_columns
from yakkan.rates.inputs import FUELS, Figures, Input, InputKey, read_trade_figure

TRADE_FIGURES = tuple(f"{fuel}_{figure}" for fuel in FUELS for figure in ("quantity", "value"))

_FUELS = {heading_key(name): fuel for fuel, names in FUEL_NAMES.items() for name in (fuel, *names)}
_MULTIPLES = {
    "": 1,
    "千": 10**3,
    "thousand": 10**3,
    "万": 10**4,
    "百万": 10**6,
    "million": 10**6,
    "億": 10**8,
}
_MULTIPLE = f"({'|'.join(_MULTIPLES)})"
_UNITS = {
    "quantity": re.compile(rf"{_MULTIPLE}(?:kl|キロリットル|mt|t|トン|tonnes?|kl[/,、]?(?:mt|t|トン))"),
    "value": re.compile(rf"{_MULTIPLE}(?:円|yen)"),
}
_IN_BRACKETS = re.compile(r"[(\[【](?:単位:?)?(.*)[)\]】]")
_IN_TITLE = re.compile(r"単位.*?(千|万|百万|億|)円")


def read_trade(table: Table, origin: str) -> Figures:
    """Reads each month's imports. Values are in thousands of yen, unless a heading or title gives a unit."""
    by_fuel = not table.columns.keys() & set(TRADE_FIGURES)
    needed = ("fuel", "quantity", "value") if by_fuel else TRADE_FIGURES
    require_columns(table, needed)
    scales = {column: _scale(table, column) for column in needed if column != "fuel"}

    months: dict[Month, dict[str, Exact]] = defaultdict(dict)
    origins: dict[Month, str] = {}
    confirmed: set[Month] = set()
    for row in table.rows:
        if is_total(table.text(row, "month")) or is_total(table.text(row, "fuel")):
            continue
        table.read(row, "format", read_format)
        month = table.read(row, "month", read_month)
        prefix = f"{table.read(row, 'fuel', _fuel)}_" if by_fuel else ""
        for column, scale in scales.items():
            if column == "quantity" and table.text(row, "unit"):
                scale = table.read(row, "unit", lambda text: _multiple(text, "quantity"))
            figure = _figure(table, row, column, scale)
            if months[month].setdefault(prefix + column, figure) != figure:
                raise row.problem(
                    message(
                        "{month} has another {figure} in an earlier row; keep one",
                        month=month,
                        figure=prefix + column,
                    )
                )
        origins[month] = table.text(row, "origin") or origins.get(month, origin)
        if table.read(row, "confirmed", read_flag):
            confirmed.add(month)

    figures = Figures([], {})
    for month, found in sorted(months.items()):
        key = InputKey("trade", "", month, month)
        if absent := [fuel for fuel in FUELS if f"{fuel}_value" not in found]:
            figures.refused[key] = _no_row(absent)
        else:
            in_order = {name: found[name] for name in TRADE_FIGURES}
            figures.inputs.append(Input(key, in_order, origins[month], confirmed=month in confirmed))
    return figures


def _no_row(fuels: list[str]) -> Message:
    # A month is found by a row, so it lacks at most two of the three fuels.
    if len(fuels) == 1:
        return message("has no row for {fuel}", fuel=fuels[0])
    return message("has no row for {one} or {other}", one=fuels[0], other=fuels[1])


def _figure(table: Table, row: Row, column: str, scale: Exact) -> Exact:
    return divide(table.read(row, column, lambda text: read_trade_figure(read_decimal(text))) * scale, 1)


def _scale(table: Table, column: str) -> Exact:
    figure = column.rpartition("_")[2]
    if unit := _IN_BRACKETS.search(plain(table.heading(column))):
        try:
            multiple = _multiple(unit[1], figure)
        except ValueError as error:
            raise table.header.problem(cause_of(error), table.heading(column)) from None
    elif figure == "value":
        titled = _IN_TITLE.search(plain(" ".join(cell for row in table.preamble for cell in row.cells)))
        multiple = _MULTIPLES[titled[1] if titled else "千"]
    else:
        multiple = 1
    return Fraction(multiple, 1000) if figure == "value" else multiple


def _multiple(unit: str, figure: str) -> int:
    if match := _UNITS[figure].fullmatch(heading_key(unit)):
        return _MULTIPLES[match[1]]
    if figure == "value":
        raise ValueError(message("the unit must be like 千円 or 百万円"))
    raise ValueError(message("the unit must be like KL, MT or 千トン"))


def _fuel(text: str) -> str:
    if fuel := _FUELS.get(heading_key(text)):
        return fuel
    raise ValueError(message("must be crude (原粗油), lng (液化天然ガス) or coal (石炭)"))
