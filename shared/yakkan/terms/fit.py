"""Which charges can stand together in a plan. What pricing could not bill as it reads is refused here."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from yakkan.core.fields import Location
from yakkan.terms.bands import TimeBands
from yakkan.terms.charges import (
    Adjustment,
    AnyCharge,
    Backup,
    BandEnergy,
    BasePerUnit,
    BaseTable,
    Excess,
    LowUseDiscount,
    MarketAdjustment,
    MinimumCharge,
    MinimumMonthly,
    OutageDiscount,
    PercentDiscount,
    PowerFactor,
    Reserve,
    SuspensionDiscount,
    Tiers,
    tier_errors,
)
from yakkan.terms.errors import PlacedError, under

# A plan's charges in the order they apply, each with its place in the plan.
Placed = Sequence[tuple[Location, AnyCharge]]

RESERVED_CODES = ("levy", "levy_relief", "subsidy", "rounding")

_ONCE_A_BILL = BandEnergy | PercentDiscount | MinimumMonthly | Adjustment | MarketAdjustment | Backup | Excess


def order_errors(charges: Placed) -> Iterator[PlacedError]:
    for index, (at, charge) in enumerate(charges):
        earlier = [other for _, other in charges[:index]]
        if charge.code in RESERVED_CODES:
            yield (*at, "code"), f"{charge.code} is the code of a line that yakkan adds; choose another"
        for code in getattr(charge, "of", ()):
            named = [other for other in earlier if other.code == code]
            if not named:
                codes = ", ".join(dict.fromkeys(other.code for other in earlier)) or "none"
                yield (*at, "of"), f"no earlier charge has the code {code}; the earlier codes are {codes}"
            elif isinstance(charge, PowerFactor | SuspensionDiscount | OutageDiscount) and (
                whole := [other for other in named if isinstance(other, _ONCE_A_BILL)]
            ):
                yield (*at, "of"), f"{charge.kind} is worked out by days, so it cannot be of {whole[0].kind}"
        only_one = isinstance(charge, MinimumCharge | Reserve | Backup | Excess)
        if only_one and any(other.kind == charge.kind for other in earlier):
            yield at, f"a plan can have only one {charge.kind}"


def block_errors(charges: Placed) -> Iterator[PlacedError]:
    """The kWh that a minimum charge covers must be known to every rule that leaves them out."""
    minimum = next((charge for _, charge in charges if isinstance(charge, MinimumCharge)), None)
    is_after = False
    for at, charge in charges:
        is_after = is_after or charge is minimum
        if isinstance(charge, Adjustment):
            if charge.block_unit and not (minimum and is_after and minimum.option in (None, charge.option)):
                yield (*at, "block_unit"), "needs a minimum_charge before it, which applies whenever it does"
            elif minimum and not is_after and charge.minimum_block == "whole_block":
                yield at, "must come after the minimum_charge whose block it adjusts"
        elif minimum and _bands_priced(charge):
            yield at, "a minimum_charge's kWh belong to no time band; use base_flat and a first tier at 0 yen"
        elif minimum and isinstance(charge, Tiers):
            if not is_after:
                yield at, "must come after the minimum_charge"
            if charge.tiers and not charge.per_unit:
                yield from under((*at, "tiers"), tier_errors(charge.tiers, minimum.covers_kwh))
            if charge.shrink and not minimum.shrink:
                yield (*at, "shrink"), "tiers above a minimum_charge can shrink only if it has shrink too"


def unsized_errors(charges: Placed) -> Iterator[PlacedError]:
    """For a plan whose contracts need give no size."""
    for at, charge in charges:
        if isinstance(charge, BaseTable | BasePerUnit | LowUseDiscount | Excess | Reserve | Backup) or (
            isinstance(charge, Tiers) and charge.per_unit
        ):
            yield at, f"{charge.kind} depends on the size, so the plan needs a size that is not optional"


def energy_errors(charges: Placed, time_bands: TimeBands | None) -> Iterator[PlacedError]:
    """Every kWh has a price, and no more than one under each code."""
    bands = time_bands.names if time_bands else set()
    energy = [(at, charge) for at, charge in charges if isinstance(charge, Tiers | BandEnergy)]
    for at, charge in energy:
        for band in sorted(_bands_priced(charge) - bands):
            place = ("band",) if isinstance(charge, Tiers) else ("bands", band)
            yield (*at, *place), f"the band {band} is priced but is not in time_bands"
    for (_, one), (at, other) in combinations(energy, 2):
        ones, others = _bands_priced(one), _bands_priced(other)
        if one.code == other.code and (not ones or not others or ones & others):
            what = f"the band {min(ones & others)}" if ones & others else "energy"
            yield at, f"{what} is priced twice, as charges add up; if both are due, give this its own code"
    always = [_bands_priced(charge) for _, charge in energy if not charge.option]
    if not always:
        yield ("charges",), "no charge prices energy; add one of kind tiers or band_energy"
    elif all(always):
        for band in sorted(bands.difference(*always)):
            yield ("charges",), f"the band {band} has no price"


def _bands_priced(charge: AnyCharge) -> set[str]:
    if isinstance(charge, BandEnergy):
        return set(charge.bands)
    return {charge.band} if isinstance(charge, Tiers) and charge.band else set()
