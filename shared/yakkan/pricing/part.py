"""A stretch of the billed days with one plan, size and set of prices. Most bills have one."""

from dataclasses import dataclass
from datetime import date

from yakkan.core.calendar import Month, Span
from yakkan.core.exact import Exact, divide, number_text
from yakkan.core.fields import SIZE_SYMBOLS, SizeUnit
from yakkan.core.money import Sen, divide_sen
from yakkan.pricing.compiled_plan import CompiledPlan
from yakkan.pricing.request import ContractPrices
from yakkan.terms.common import FromContract, Shrink

# Where kWh is rounded: a time band, in one calendar month or (None) over the whole period.
Cell = tuple[Month | None, str]

_AMPERES_PER_KW = 10


def size_text(size: Exact, unit: SizeUnit) -> str:
    return f"{number_text(size)} {SIZE_SYMBOLS[unit]}"


@dataclass(slots=True, eq=False)
class Part:
    span: Span
    compiled: CompiledPlan
    size: Exact  # 0 where the plan needs none, or until it is measured
    unit: SizeUnit
    power_factor: Exact | None
    cells: dict[Cell, int]
    prices: ContractPrices | None = None
    proration_days: int | None = None  # The divisor of the day ratio. None bills a whole month.
    kwh: int = 0
    stopped: frozenset[date] = frozenset()  # days without supply that the terms do not count

    @property
    def days(self) -> int:
        """Gives the days that count in a day ratio."""
        return self.span.days - len(self.stopped)

    @property
    def size_text(self) -> str:
        return size_text(self.size, self.unit)

    @property
    def size_in_kw(self) -> Exact:
        return divide(self.size, _AMPERES_PER_KW) if self.unit == "amperes" else self.size

    @property
    def days_text(self) -> str:
        return f" × {self.days}日/{self.proration_days}日" if self.proration_days else ""

    def prorate(self, monthly: Sen) -> Sen:
        return divide_sen(monthly * self.days, self.proration_days) if self.proration_days else monthly

    def shrunk(self, kwh: Exact, shrink: Shrink | None) -> Exact:
        return shrink.apply(kwh, self.days, self.proration_days) if shrink and self.proration_days else kwh

    def price(self, price: Sen | FromContract) -> Sen:
        if isinstance(price, FromContract):
            assert self.prices is not None, "required prices are checked when the part is made"
            return self.prices.named[price.name]
        return price

    def band_kwh(self, band: str) -> int:
        total = 0
        for cell, kwh in self.cells.items():  # A loop, which the time-of-use benchmark row needs.
            if cell[1] == band:
                total += kwh
        return total
