"""Why an input looks like a slip. A real crisis must pass, and a factor of 1,000 must not."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from yakkan.core.calendar import Month
from yakkan.core.exact import Exact, divide, number_text, round_half_up
from yakkan.core.messages import Message
from yakkan.core.money import SEN_PER_YEN
from yakkan.rates.inputs import FUELS, Input, spot_mean, trade_totals
from yakkan.rates.rate import LEVY_SERIES, is_set_by_state

_IMPORT_PRICES = {"crude": (10_000, 250_000), "lng": (15_000, 350_000), "coal": (3_000, 120_000)}
_MONTHLY_QUANTITY = (1_000_000, 50_000_000)
_YEN_A_KWH = (1, 150)
_LEVY, _SUBSIDY, _ANY_UNIT = (0, 10), (0, 20), (-100, 100)
# A tonne of LNG holds more heat than a kilolitre of crude, but older contracts damped its price.
_CRUDE_OVER_LNG, _CRUDE_OVER_LNG_SINCE = Fraction(11, 10), Month("2012-01")


def warnings_about(given: Input) -> tuple[Message, ...]:
    """Says why an input looks mistyped. A likely one has no warnings."""
    return tuple(_warnings(given))


def _warnings(given: Input) -> Iterator[str]:
    (kind, subject, month, _), figures = given.key, given.figures
    if kind == "import_prices":
        yield from _of_import_prices(figures, month)
    elif kind == "trade":
        for fuel in FUELS:
            yield from _outside(f"{fuel}_quantity", figures[f"{fuel}_quantity"], _MONTHLY_QUANTITY, "kl or t")
        prices = {fuel: round_half_up(divide(*trade_totals([given], fuel))) for fuel in FUELS}
        yield from _of_import_prices(prices, month)
    elif kind == "spot":
        mean = divide(round_half_up(spot_mean(given) * SEN_PER_YEN), SEN_PER_YEN)
        yield from _outside("the mean", mean, _YEN_A_KWH, "yen a kWh")
    elif kind == "rate":
        value = figures["value"]
        usual = _LEVY if subject == LEVY_SERIES else _SUBSIDY if is_set_by_state(subject) else _ANY_UNIT
        yield from _outside("value", value, usual, "yen a kWh")
        if value and -1 < value * SEN_PER_YEN < 1:
            yield f"value is {number_text(value)}, less than a sen; check its unit"
    else:
        for name, value in figures.items():
            yield from _outside(name, value, _YEN_A_KWH, "yen a kWh")


def _of_import_prices(prices: Mapping[str, Exact], month: Month) -> Iterator[str]:
    outside = [
        doubt
        for fuel, usual in _IMPORT_PRICES.items()
        for doubt in _outside(fuel, prices[fuel], usual, "yen a kl" if fuel == "crude" else "yen a tonne")
    ]
    yield from outside
    if dearer := [fuel for fuel in ("crude", "lng") if prices["coal"] >= prices[fuel]]:
        yield f"coal costs as much as {' and '.join(dearer)} or more; are the columns swapped?"
    elif not outside and month >= _CRUDE_OVER_LNG_SINCE and prices["crude"] > prices["lng"] * _CRUDE_OVER_LNG:
        yield "crude costs over a tenth more than lng; are the columns swapped?"


def _outside(name: str, value: Exact, usual: tuple[int, int], unit: str) -> Iterator[str]:
    low, high = usual
    if not low <= value <= high:
        yield f"{name} is {number_text(value)}, outside {low:,} to {high:,} {unit}; check its unit"
