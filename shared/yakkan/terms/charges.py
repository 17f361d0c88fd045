"""The kinds of rule that make bill lines. A plan lists them in the order they apply."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from yakkan.core.exact import Exact, number_text
from yakkan.core.fields import Count, Flag, Model, Name, Percent, Price, Quantity, Ratio, Text
from yakkan.core.money import Sen
from yakkan.terms import released_names
from yakkan.terms.common import Cited, FromContract, Rounding, Shrink, TariffPrice
from yakkan.terms.errors import PlacedError, refuse, under

Codes = Annotated[tuple[Name, ...], Field(min_length=1, description="The codes of earlier rules.")]
Prorated = Annotated[Flag, Field(description="The amount follows the days of a prorated period.")]
MinimumBlock = Annotated[
    Literal["actual_kwh", "whole_block"],
    Field(description="What is charged when less is used than a minimum charge covers."),
]


class Charge(Cited):
    code: Name = Field(description="The code of the lines it makes, by which later rules name them.")
    label: Text = Field(description="What the customer reads on the bill.")
    option: Name | None = Field(None, description="Applies only to contracts with this option.")
    rounding: Rounding | None = Field(None, description="Rounds each line it makes.")

    def contract_prices(self) -> Iterator[tuple[str, bool]]:
        """Each price that this rule takes from the contract, and whether the contract must give it."""
        price = getattr(self, "price", None)
        if isinstance(price, FromContract):
            yield price.name, True

    def unit_price_names(self) -> tuple[str, ...]:
        """Gives the names of the terms' unit prices that it uses."""
        return ()

    def units_by_month_of_use(self) -> tuple[str, ...]:
        """Gives those of its unit prices whose month is a calendar month of use."""
        return ()

    def neutral_bands(self) -> Mapping[str, tuple[Sen, Sen]]:
        """Gives, by unit price, the lowest and highest value at which it adjusts nothing."""
        return {}


class Base(Charge):
    code: Name = "base"
    label: Text = "基本料金"
    no_use: Ratio = Field(1, description="The part of it that is charged when nothing is used.")


class BaseTable(Base):
    """A monthly price for each size on offer."""

    kind: Literal["base_table"]
    prices: dict[Count, Price] = Field(
        min_length=1, description="By size, such as `{10: 311.75, 15: 467.63}`."
    )

    @field_validator("prices", mode="wrap")
    @classmethod
    def _each_size_once(cls, given: Any, read: Callable[[Any], dict[int, Exact]]) -> dict[int, Exact]:
        if len(prices := read(given)) < len(given):
            raise ValueError("lists a size twice")
        return prices


class BasePerUnit(Base):
    """A monthly price for each ampere, kVA or kW, or for each `per` of them."""

    kind: Literal["base_per_unit"]
    price: TariffPrice
    per: Annotated[Count, Field(ge=1)] = 1


class BaseFlat(Base):
    """One monthly price, whatever the size."""

    kind: Literal["base_flat"]
    price: TariffPrice


class MinimumCharge(Base):
    """One monthly price that also pays for the first kWh. Tiers begin above them."""

    kind: Literal["minimum_charge"]
    code: Name = "minimum_charge"
    label: Text = "最低料金"
    price: TariffPrice
    covers_kwh: Count
    shrink: Shrink | None = Field(None, description="Without it, a short period keeps the whole block.")


class PowerFactor(Charge):
    """Takes off above the reference and adds below it: `percent` once, or for each point."""

    kind: Literal["power_factor"]
    code: Name = "power_factor"
    label: Text = "力率割引・割増"
    of: Codes = ("base",)
    reference: Percent = Field(85, description="The power factor at which nothing changes.")
    percent: Percent
    each_point: Flag = False


class Tier(Model):
    up_to: Quantity | None = Field(None, description="Where the tier ends, in kWh. The last has no end.")
    price: Price


class SeasonalTier(Tier):
    summer_price: Price | None = Field(None, description="Takes the place of `price` in summer.")


def tier_errors(tiers: Sequence[Tier], floor: Exact = 0) -> Iterator[PlacedError]:
    if not tiers or tiers[-1].up_to is not None:
        yield (len(tiers) - 1,), "the last tier must have no up_to, so that every kWh has a price"
    for index, tier in enumerate(tiers[:-1]):
        if tier.up_to is None:
            yield (index,), f"tier {index + 1} needs up_to; only the last tier has none"
        elif tier.up_to <= floor:
            begins = f"the {number_text(floor)} kWh where that tier begins"
            yield (index,), f"up_to of tier {index + 1} must be above {begins}"
        else:
            floor = tier.up_to


def check_tiers(tiers: Sequence[Tier]) -> None:
    refuse(tier_errors(tiers))


class Tiers(Charge):
    """Energy priced in steps. One tier is a flat price."""

    kind: Literal["tiers"]
    code: Name = "energy"
    label: Text = "電力量料金"
    tiers: tuple[SeasonalTier, ...] = ()
    from_contract: Flag = Field(False, description="Each contract gives its own `prices.tiers`.")
    per_unit: Flag = Field(False, description="`up_to` is kWh for each ampere, kVA or kW of the contract.")
    band: Name | None = Field(None, description="Prices only this time band.")
    shrink: Shrink | None = Field(None, description="Without it, tiers keep their widths in a short period.")

    @model_validator(mode="after")
    def _covers_every_kwh(self) -> Self:
        if bool(self.tiers) == self.from_contract:
            raise ValueError("give either tiers or from_contract: true")
        if self.tiers:
            refuse(under(("tiers",), tier_errors(self.tiers)))
        if self.band and self.seasonal:
            raise ValueError("a band takes no summer_price; give summer a band of its own")
        return self

    @property
    def seasonal(self) -> bool:
        return any(tier.summer_price is not None for tier in self.tiers)

    def contract_prices(self) -> Iterator[tuple[str, bool]]:
        if self.from_contract:
            yield "tiers", True


class BandPrice(Model):
    label: Text
    price: TariffPrice
    fallback: TariffPrice | None = Field(None, description="Used when the contract does not give `price`.")


class BandEnergy(Charge):
    """Energy priced by time band."""

    kind: Literal["band_energy"]
    code: Name = "energy"
    label: Text = "電力量料金"
    bands: dict[Name, BandPrice] = Field(min_length=1)

    def contract_prices(self) -> Iterator[tuple[str, bool]]:
        for band in self.bands.values():
            if isinstance(band.price, FromContract):
                yield band.price.name, band.fallback is None
            if isinstance(band.fallback, FromContract):
                yield band.fallback.name, True


class LowUseDiscount(Charge):
    """`price` off for each unit of size, when use is at most `up_to` kWh for each unit."""

    kind: Literal["low_use_discount"]
    code: Name = "low_use_discount"
    up_to: Quantity
    price: TariffPrice
    shrink: Shrink | None = Field(None, description="Without it, a short period keeps the threshold.")
    prorated: Prorated = False


class PercentDiscount(Charge):
    """A percentage off earlier lines."""

    kind: Literal["percent_discount"]
    code: Name = "discount"
    of: Codes
    percent: Percent


class FixedDiscount(Charge):
    """A fixed amount off each month."""

    kind: Literal["fixed_discount"]
    code: Name = "discount"
    price: TariffPrice
    prorated: Prorated = False


class SuspensionDiscount(Charge):
    """Suspended days pay only `pays` of the base, by the day."""

    kind: Literal["suspension_discount"]
    code: Name = "suspension_discount"
    label: Text = "供給停止期間の減額"
    of: Codes = ("base",)
    pays: Ratio = Field(description="A ratio: 0.5 is half.")


class OutageDiscount(Charge):
    """`percent` of a month's base off for each day of outage, up to what is charged."""

    kind: Literal["outage_discount"]
    code: Name = "outage_discount"
    label: Text = "制限・中止割引"
    of: Codes = ("base",)
    percent: Percent
    minutes: Count = Field(60, description="A day counts from so many minutes of outage.")
    notice_days: Count = Field(3, description="One maintenance work announced this early is not counted.")


class MinimumMonthly(Charge):
    """Tops earlier lines up to a monthly minimum."""

    kind: Literal["minimum_monthly"]
    code: Name = "minimum_monthly"
    label: Text = "最低月額料金との差額"
    of: Codes
    price: TariffPrice
    prorated: Prorated = True


class Adjustment(Charge):
    """kWh × a unit price that changes monthly."""

    kind: Literal["adjustment"]
    code: Name = "fuel"
    label: Text = "燃料費調整額"
    unit: Name = Field("fuel", description="The name of one of the terms' `unit_prices`.")
    month: Literal["bill", "use"] = Field(
        "bill", description="The bill month, or each calendar month of use."
    )
    minimum_block: MinimumBlock = "actual_kwh"
    block_unit: Name | None = Field(
        None, description="A unit price for each contract that stands for the kWh of the minimum charge."
    )

    @model_validator(mode="after")
    def _block_has_one_month(self) -> Self:
        if self.month == "use" and (self.block_unit or self.minimum_block != "actual_kwh"):
            raise ValueError("a minimum block can be adjusted only with month: bill")
        return self

    def unit_price_names(self) -> tuple[str, ...]:
        return (self.unit, self.block_unit) if self.block_unit else (self.unit,)

    def units_by_month_of_use(self) -> tuple[str, ...]:
        return (self.unit,) if self.month == "use" else ()


class MarketAdjustment(Charge):
    """kWh × how far the market mean of the period's first month lies outside a band."""

    kind: Literal["market_adjustment"]
    code: Name = "market"
    label: Text = "市場価格調整額"
    unit: Name = released_names.MARKET_UNIT_PRICE
    refund_below: Price
    charge_above: Price
    add_tax: Flag = Field(False, description="The market's prices are before tax, so tax is added.")

    @model_validator(mode="after")
    def _band_is_in_order(self) -> Self:
        if self.refund_below > self.charge_above:
            raise ValueError("refund_below must not be above charge_above")
        return self

    def unit_price_names(self) -> tuple[str, ...]:
        return (self.unit,)

    def neutral_bands(self) -> Mapping[str, tuple[Sen, Sen]]:
        return {self.unit: (self.refund_below, self.charge_above)}


class Reserve(Charge):
    """The base charge of a reserve line. Its energy is priced with the regular supply's."""

    kind: Literal["reserve"]
    code: Name = "reserve_base"
    label: Text = "予備電力 基本料金"
    other_voltage_loss: Percent | None = Field(None, description="Corrects a reserve at another voltage.")


class Backup(Charge):
    """Supply while the customer's own generator is down. `clause` is that of its base charge."""

    kind: Literal["backup"]
    code: Name = "backup"
    label: Text = "自家発補給電力"
    energy_clause: Text = Field(description="The provision for its energy charge.")
    power_factor_reference: Percent = 85


class Excess(Charge):
    """Demand over the contract power, for regular supply and for backup."""

    kind: Literal["excess"]
    code: Name = "excess"
    label: Text = "契約超過金"
    price: TariffPrice
    times: Quantity = Field(description="The multiple of `price` for each kW over.")
    power_factor_reference: Percent = 85


AnyCharge = Annotated[
    BaseTable
    | BasePerUnit
    | BaseFlat
    | MinimumCharge
    | PowerFactor
    | Tiers
    | BandEnergy
    | LowUseDiscount
    | PercentDiscount
    | FixedDiscount
    | SuspensionDiscount
    | OutageDiscount
    | MinimumMonthly
    | Adjustment
    | MarketAdjustment
    | Reserve
    | Backup
    | Excess,
    Field(discriminator="kind"),
]
