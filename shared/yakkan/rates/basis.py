"""How a unit price was worked out. It is stored with each derived rate."""

from datetime import date

from pydantic import Field

from yakkan.core.money import Yen
from yakkan.core.records import MonthText, Record


class AveragingWindow(Record):
    """The months whose figures are averaged."""

    first: MonthText = Field(description="The first of the months.")
    last: MonthText = Field(description="The last of the months.")


class InputUsed(Record):
    """One input, as it stood when a unit price was worked out from it."""

    input: str = Field(description="Its kind, subject and months, such as `spot:chubu:2026-02`.")
    revision: int = Field(description="Which revision of the input was used.")
    figures: dict[str, str] = Field(description="Its figures by name, as decimal text.")
    origin: str = Field(description="Where the figures were found.")


class ConfidentialWorking(Record):
    """The part of the working that shows the retailer's own costs. Only operators see it."""

    inputs: tuple[InputUsed, ...] = Field(description="The cost and the band that were used.")
    working: tuple[str, ...] = Field(description="The arithmetic with those figures, in Japanese.")


class Basis(Record):
    """The clause, inputs and arithmetic behind a derived unit price."""

    clause: str = Field(description="The provision that defines the unit price.")
    terms_version: date = Field(description="The day from which that version of the terms is in force.")
    window: AveragingWindow = Field(description="The months whose figures were used.")
    inputs: tuple[InputUsed, ...] = Field(description="The public inputs that were used.")
    import_prices: dict[str, Yen] | None = Field(None, description="Each fuel's price, in whole yen.")
    average_fuel_price: Yen | None = Field(None, description="In yen a kilolitre, before any cap.")
    working: tuple[str, ...] = Field(description="The arithmetic, in Japanese.")
    confidential: ConfidentialWorking | None = Field(None, description="What only operators see.")
