"""The fuel cost formula: from three import prices to a unit price."""

from collections.abc import Mapping
from typing import NamedTuple

from yakkan.core.exact import Exact, divide, number_text, round_half_up, with_commas
from yakkan.core.money import SEN_PER_YEN, yen_text
from yakkan.rates.inputs import FUELS
from yakkan.terms.unit_prices import FuelFormula

FUEL_LABELS = {"crude": "原油", "lng": "LNG", "coal": "石炭"}


class FuelUnit(NamedTuple):
    """`average` is the average fuel price before any cap, and `value` is in sen."""

    prices: dict[str, int]
    average: int
    value: int
    working: list[str]


def fuel_unit(formula: FuelFormula, import_prices: Mapping[str, Exact]) -> FuelUnit:
    prices = {fuel: round_half_up(import_prices[fuel]) for fuel in FUELS}
    weights: dict[str, Exact] = {fuel: weight for fuel in FUELS if (weight := getattr(formula, fuel))}
    weighted = sum(prices[fuel] * weight for fuel, weight in weights.items())
    average = round_half_up(weighted, 100)
    passed_on = average if formula.cap is None else min(average, formula.cap)
    exact = divide((passed_on - formula.base_price) * formula.base_unit, 1000)
    value = round_half_up(exact)

    terms = " + ".join(f"{FUEL_LABELS[f]} {prices[f]:,} × {number_text(w, 4)}" for f, w in weights.items())
    of = "離島" if formula.name == "island" else ""
    working = [
        f"{of}平均燃料価格 = {terms} = {figure_text(weighted)} → {average:,}円/kl（100円未満四捨五入）"
    ]
    if passed_on != average:
        working.append(f"{of}平均燃料価格が上限を上回るため、上限の {passed_on:,}円/kl を用います")
    working.append(
        f"単価 = ({passed_on:,} − 基準燃料価格 {formula.base_price:,})"
        f" × {of}基準単価 {number_text(divide(formula.base_unit, SEN_PER_YEN), 3)} ÷ 1,000"
        f" = {yen_text(exact)} → {yen_text(value)}円（1銭未満四捨五入）"
    )
    return FuelUnit(prices, average, value, working)


def figure_text(value: Exact, places: int = 0) -> str:
    return with_commas(number_text(value, places))
