"""Energy charges: by tier and season, and by time band."""

from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from yakkan.core.exact import Exact, number_text
from yakkan.core.fields import Flag, Location, Model, Name, Price, Quantity, Text
from yakkan.core.messages import message
from yakkan.core.money import NO_SEN, Sen, to_sen, yen_text
from yakkan.terms.charges.charge import Charge, covering
from yakkan.terms.common import FromContract, Shrink, TariffPrice
from yakkan.terms.errors import PlacedError, refuse, under

_DEAREST_KWH = to_sen(200)


class Tier(Model):
    """One step of an energy price."""

    up_to: Quantity | None = Field(None, description="Where the tier ends, in kWh. The last has no end.")
    price: Price = Field(description="Yen for each kWh.")


class SeasonalTier(Tier):
    """One step of an energy price, which may differ in summer."""

    summer_price: Price | None = Field(None, description="Takes the place of `price` in summer.")


def tier_errors(tiers: Sequence[Tier], floor: Exact = 0) -> Iterator[PlacedError]:
    """Gives what keeps those tiers from pricing every kWh above `floor` once."""
    if not tiers or tiers[-1].up_to is not None:
        yield (len(tiers) - 1,), message("the last tier must have no up_to, so that every kWh has a price")
    for index, tier in enumerate(tiers[:-1]):
        if tier.up_to is None:
            yield (
                (index,),
                message("tier {number} needs up_to; only the last tier has none", number=index + 1),
            )
        elif tier.up_to <= floor:
            detail = message(
                "up_to of tier {number} must be above the {kwh} kWh where that tier begins",
                number=index + 1,
                kwh=number_text(floor),
            )
            yield (index,), detail
        else:
            floor = tier.up_to


def _price_warnings(prices: Sequence[Sen]) -> Iterator[PlacedError]:
    if (dearest := max(prices, default=NO_SEN)) > _DEAREST_KWH:
        yield (
            (),
            message("{price} yen is dear for one kWh; is a decimal point missing?", price=yen_text(dearest)),
        )


def _band_errors(others: Sequence[Charge]) -> Iterator[PlacedError]:
    if covering(others):
        yield (
            (),
            message("a minimum_charge's kWh belong to no time band; use base_flat and a first tier at 0 yen"),
        )


class Tiers(Charge):
    """Energy priced in steps. One tier is a flat price."""

    prices_energy: ClassVar = True

    kind: Literal["tiers"]
    code: Name = "energy"
    label: Text = "電力量料金"
    tiers: tuple[SeasonalTier, ...] = ()
    from_contract: Flag = Field(False, description="Each contract gives its own `prices.tiers`.")
    per_unit: Flag = Field(False, description="`up_to` is kWh for each ampere, kVA or kW of the contract.")
    band: Name | None = Field(None, description="Prices only this time band.")
    shrink: Shrink | None = Field(None, description="Without it, tiers keep their widths in a short period.")

    # By identity: the tiered benchmark row needs its ladders cached, and a model hashes slowly.
    __hash__ = object.__hash__

    @model_validator(mode="after")
    def _covers_every_kwh(self) -> Self:
        if bool(self.tiers) == self.from_contract:
            raise ValueError(message("give either tiers or from_contract: true"))
        if self.tiers:
            refuse(under(("tiers",), tier_errors(self.tiers)))
        if self.band and self.seasonal:
            raise ValueError(message("a band takes no summer_price; give summer a band of its own"))
        return self

    @property
    def seasonal(self) -> bool:
        return any(tier.summer_price is not None for tier in self.tiers)

    def contract_prices(self) -> Iterator[tuple[str, bool]]:
        if self.from_contract:
            yield "tiers", True

    def depends_on_size(self) -> bool:
        return self.per_unit

    def bands_priced(self) -> Mapping[str, Location]:
        return {self.band: ("band",)} if self.band else {}

    def errors_in_plan(self, earlier: Sequence[Charge], later: Sequence[Charge]) -> Iterator[PlacedError]:
        if self.band:
            yield from _band_errors([*earlier, *later])
        elif cover := covering([*earlier, *later]):
            if not covering(earlier):
                yield (), message("must come after the minimum_charge")
            if self.tiers and not self.per_unit:
                yield from under(("tiers",), tier_errors(self.tiers, cover.kwh))
            if self.shrink and not cover.shrinks:
                yield (
                    ("shrink",),
                    message("tiers above a minimum_charge can shrink only if it has shrink too"),
                )

    def errors_in_terms(self, has_summer: bool) -> Iterator[PlacedError]:
        if self.seasonal and not has_summer:
            yield (), message("summer_price needs the terms' summer")

    def warnings(self) -> Iterator[PlacedError]:
        return _price_warnings([price for t in self.tiers for price in (t.price, t.summer_price or NO_SEN)])


class BandPrice(Model):
    label: Text
    price: TariffPrice
    fallback: TariffPrice | None = Field(None, description="Used when the contract does not give `price`.")


class BandEnergy(Charge):
    """Energy priced by time band."""

    once_a_bill: ClassVar = True
    prices_energy: ClassVar = True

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

    def bands_priced(self) -> Mapping[str, Location]:
        return {band: ("bands", band) for band in self.bands}

    def errors_in_plan(self, earlier: Sequence[Charge], later: Sequence[Charge]) -> Iterator[PlacedError]:
        return _band_errors([*earlier, *later])

    def warnings(self) -> Iterator[PlacedError]:
        prices = (band.price for band in self.bands.values())
        return _price_warnings([price for price in prices if not isinstance(price, FromContract)])
