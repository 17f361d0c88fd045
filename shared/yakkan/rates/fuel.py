"""The fuel cost formula: from three import prices to a unit price."""

from collections.abc import Mapping
from typing import NamedTuple

from yakkan.core.exact import Exact, divide, number_text, round_half_up, with_commas
from yakkan.core.money import SEN_PER_YEN, Sen, Yen, divide_sen, sen_count, whole_sen, yen_text
from yakkan.rates.inputs import FUELS
from yakkan.terms.unit_prices import FuelFormula

FUEL_LABELS = {"crude": "原油", "lng": "LNG", "coal": "石炭"}


class WorkedFormula(NamedTuple):
    """What a fuel formula gives, with the rounded prices that it used."""

    prices: dict[str, Yen]
    average: Yen  # The average fuel price, before any cap.
    value: Sen
    working: list[str]


def fuel_unit(formula: FuelFormula, import_prices: Mapping[str, Exact]) -> WorkedFormula:
    """Works out a formula's unit price from each fuel's import price in yen."""
    prices = {fuel: Yen(round_half_up(import_prices[fuel])) for fuel in FUELS}
    stated = {"crude": formula.crude, "lng": formula.lng, "coal": formula.coal}
    weights = {fuel: weight for fuel, weight in stated.items() if weight}
    weighted = sum(prices[fuel] * weight for fuel, weight in weights.items())
    average = Yen(round_half_up(weighted, 100))
    passed_on = average if formula.cap is None else min(average, formula.cap)
    exact = divide_sen(formula.base_unit * (passed_on - formula.base_price), 1000)
    value = whole_sen(exact, "half_up")

    terms = " + ".join(f"{FUEL_LABELS[f]} {prices[f]:,} × {number_text(w, 4)}" for f, w in weights.items())
    prefix = formula.working_prefix
    working = [
        f"{prefix}平均燃料価格 = {terms} = {figure_text(weighted)} → {average:,}円/kl（100円未満四捨五入）"
    ]
    if passed_on != average:
        working.append(f"{prefix}平均燃料価格が上限を上回るため、上限の {passed_on:,}円/kl を用います")
    working.append(
        f"単価 = ({passed_on:,} − 基準燃料価格 {formula.base_price:,})"
        f" × {prefix}基準単価 {number_text(divide(sen_count(formula.base_unit), SEN_PER_YEN), 3)} ÷ 1,000"
        f" = {yen_text(exact)} → {yen_text(value)}円（1銭未満四捨五入）"
    )
    return WorkedFormula(prices, average, value, working)


def figure_text(value: Exact, places: int = 0) -> str:
    """Writes a number with thousands separators."""
    return with_commas(number_text(value, places))
