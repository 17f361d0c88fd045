"""Quantities and values from the trade statistics: a row for each month and fuel, or for each month."""

import re
from collections import defaultdict

from yakkan.core.calendar import Month
from yakkan.core.exact import Exact
from yakkan.core.messages import Message, message
from yakkan.platform.spreadsheets import Row, Table, heading_key, is_total, read_month
from yakkan.rates.files.figures.columns import FUEL_NAMES, read_flag, read_format, require_columns
from yakkan.rates.files.figures.units import TRADE_VALUE, FigureReader, Measure, trade_quantity
from yakkan.rates.inputs import FUELS, Figures, Input, InputKey, read_trade_figure

TRADE_FIGURES = tuple(f"{fuel}_{figure}" for fuel in FUELS for figure in ("quantity", "value"))

_FUELS = {heading_key(name): fuel for fuel, names in FUEL_NAMES.items() for name in (fuel, *names)}
_STEAM_COAL = re.compile(r"(?:石炭|うち)?一般炭|(?:steam|thermal)coal")
_OTHER_COAL = re.compile(r"(?:石炭|うち)?(?:原料炭|無煙炭|強粘結炭)|cokingcoal|anthracite")


def read_trade(table: Table, origin: str) -> Figures:
    """Reads each month's imports. Values are in thousands of yen, unless the file states another unit."""
    by_fuel = not table.columns.keys() & set(TRADE_FIGURES)
    needed = ("fuel", "quantity", "value") if by_fuel else TRADE_FIGURES
    require_columns(table, needed)
    measures = {
        column: [_measure(figure) for figure in TRADE_FIGURES if figure.endswith(column)]
        for column in needed
        if column != "fuel"
    }
    reader = FigureReader(table, measures)

    months: dict[Month, dict[str, Exact]] = defaultdict(dict)
    origins: dict[Month, str] = {}
    confirmed: set[Month] = set()
    for row in _wanted_rows(reader.table):
        table.read(row, "format", read_format)
        month = table.read(row, "month", read_month)
        prefix = f"{table.read(row, 'fuel', _fuel)}_" if by_fuel else ""
        for column in measures:
            figure = reader.read(row, column, _measure(prefix + column), read_trade_figure)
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


def _measure(figure: str) -> Measure:
    fuel, _, kind = figure.partition("_")
    return trade_quantity(fuel) if kind == "quantity" else TRADE_VALUE


def _wanted_rows(table: Table) -> list[Row]:
    """Leaves out totals, and all coal but steam coal. Where kinds of coal are listed, 石炭 is their total."""
    named = [(row, heading_key(table.text(row, "fuel"))) for row in table.rows]
    has_kinds = any(_STEAM_COAL.fullmatch(name) or _OTHER_COAL.fullmatch(name) for _, name in named)
    return [
        row
        for row, name in named
        if not (is_total(table.text(row, "month")) or is_total(table.text(row, "fuel")))
        and not (_OTHER_COAL.fullmatch(name) or (has_kinds and name in ("石炭", "coal")))
    ]


def _fuel(text: str) -> str:
    if _STEAM_COAL.fullmatch(heading_key(text)):
        return "coal"
    if fuel := _FUELS.get(heading_key(text)):
        return fuel
    raise ValueError(message("must be crude (原粗油), lng (液化天然ガス) or coal (一般炭)"))
