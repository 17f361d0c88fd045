"""Monthly charges, and the power factor's step on them."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, field_validator

from yakkan.core.fields import Count, Flag, Name, Percent, Price, Ratio, Text
from yakkan.core.messages import message
from yakkan.core.money import Sen
from yakkan.terms.charges.charge import Charge, Codes, Cover
from yakkan.terms.common import Shrink, TariffPrice
from yakkan.terms.errors import PlacedError


class Base(Charge):
    """What the monthly charges share."""

    settled: ClassVar = "always"

    code: Name = "base"
    label: Text = "基本料金"
    no_use: Ratio = Field(1, description="The part of it that is charged when nothing is used.")

    def is_reduced_without_use(self) -> bool:
        return self.no_use < 1


class BaseTable(Base):
    """A monthly price for each size on offer."""

    needs_size: ClassVar = True

    kind: Literal["base_table"]
    prices: dict[Count, Price] = Field(
        min_length=1, description="By size, such as `{10: 311.75, 15: 467.63}`."
    )

    @field_validator("prices", mode="wrap")
    @classmethod
    def _each_size_once(cls, given: Any, read: Callable[[Any], dict[int, Sen]]) -> dict[int, Sen]:
        if len(prices := read(given)) < len(given):
            raise ValueError(message("lists a size twice"))
        return prices

    def sizes_offered(self) -> tuple[int, ...]:
        return tuple(sorted(self.prices))

    def warnings(self) -> Iterator[PlacedError]:
        for (smaller, before), (size, price) in pairwise(sorted(self.prices.items())):
            if price < before:
                yield ("prices", str(size)), message("is less than the price of {size}", size=smaller)


class BasePerUnit(Base):
    """A monthly price for each ampere, kVA or kW, or for each `per` of them."""

    needs_size: ClassVar = True

    kind: Literal["base_per_unit"]
    price: TariffPrice
    per: Annotated[Count, Field(ge=1)] = 1


class BaseFlat(Base):
    """One monthly price, whatever the size."""

    kind: Literal["base_flat"]
    price: TariffPrice


class MinimumCharge(Base):
    """One monthly price that also pays for the first kWh. Tiers begin above them."""

    only_one_a_plan: ClassVar = True

    kind: Literal["minimum_charge"]
    code: Name = "minimum_charge"
    label: Text = "最低料金"
    price: TariffPrice
    covers_kwh: Count
    shrink: Shrink | None = Field(None, description="Without it, a short period keeps the whole block.")

    def cover(self) -> Cover:
        return Cover(self.covers_kwh, self.shrink is not None, self.option)

    def warnings(self) -> Iterator[PlacedError]:
        if not self.covers_kwh:
            yield ("covers_kwh",), message("is 0; a floor under the whole bill is kind minimum_monthly")


class PowerFactor(Charge):
    """Takes off above the reference and adds below it: `percent` once, or for each point."""

    needs_power_factor: ClassVar = True
    settled: ClassVar = "always"

    kind: Literal["power_factor"]
    code: Name = "power_factor"
    label: Text = "力率割引・割増"
    of: Codes = ("base",)
    reference: Percent = Field(85, description="The power factor at which nothing changes.")
    percent: Percent
    each_point: Flag = False
