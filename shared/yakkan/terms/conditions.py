"""Who may take a plan. The limits on its own size are in `Sizing`."""

from typing import Annotated, Literal

from pydantic import Field

from yakkan.core.fields import Count, Flag, Model, Percent, Quantity, Text
from yakkan.terms.common import Cited

Voltage = Literal["low", "high", "extra_high"]
Wiring = Literal["1p2w100", "1p2w200", "1p3w", "3p3w"]


class BreakerSizing(Cited):
    """kVA or kW is the main breaker's A × V / 1,000, and × 1.732 for three phases."""

    first: Flag = Field(False, description="The breaker decides even when the site states a size.")


class CombinedLimit(Cited):
    """This contract and the site's other one stay under a limit, at 10 A = 1 kVA = 1 kW."""

    below_kw: Quantity = Field(description="The limit on their sum.")
    waivable: Flag = Field(False, description="A proviso allows more, so going over is for review.")


class LoadFactorLimit(Cited):
    """kWh / (days × hours × kW) stays under a percentage."""

    below_percent: Percent = Field(description="The limit, compared with the unrounded load factor.")
    hours_per_day: Annotated[Count, Field(ge=1, le=24)] = Field(
        24, description="1 follows a formula that is printed without the hours."
    )
    history_days: Count = Field(1, description="A shorter history is for review.")


class Wirings(Cited):
    """How the supply is wired."""

    usual: tuple[Wiring, ...] = Field(min_length=1, description="Offered to every site.")
    exceptional: tuple[Wiring, ...] = Field((), description="Offered where it is technically unavoidable.")


class PowerFactorDuty(Cited):
    """The power factor that the customer is to keep up. It is reported, and bars no one."""

    at_least: Percent = Field(description="In per cent.")


class Conditions(Model):
    breaker: BreakerSizing | None = Field(None, description="Without it, a breaker sizes nothing.")
    combined: CombinedLimit | None = Field(None, description="The limit on two contracts at one site.")
    load_factor: LoadFactorLimit | None = Field(None, description="The limit on the load factor.")
    wiring: Wirings | None = Field(None, description="The wirings on offer.")
    power_factor: PowerFactorDuty | None = Field(None, description="The duty to keep up the power factor.")


class VoltageRule(Cited):
    """The site is supplied at the plan's voltage."""

    low_below_kw: Quantity = Field(
        50, description="Sites under this are normally at low voltage, and others are not."
    )


class Advice(Cited):
    """A condition that cannot be checked, told to every applicant."""

    text: Text = Field(description="What the customer reads.")


class Eligibility(Model):
    area: Cited | None = Field(None, description="The site lies in one of the terms' areas.")
    no_remote_islands: Cited | None = Field(None, description="Remote islands are not served.")
    existing_supply: Cited | None = Field(None, description="The site must already be supplied.")
    voltage: VoltageRule | None = Field(None, description="The provision that names the voltage.")
    supply_point: Cited | None = Field(
        None, description="The supply point number has 22 digits and begins with the area's code."
    )
    advice: tuple[Advice, ...] = Field((), description="Conditions to tell every applicant.")
