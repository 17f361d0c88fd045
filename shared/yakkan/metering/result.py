"""An estimate of use, as it is served."""

from pydantic import Field

from yakkan.core.records import Record
from yakkan.terms.citation import Citation


class EvenSpread(Record):
    """How the estimate is shared evenly among the half hours."""

    count: int = Field(description="How many half hours the days hold.")
    clause: str = Field(description="The provision that shares it so.")
    working: str = Field(description="The arithmetic for one half hour.")


class Estimate(Citation):
    """The kWh agreed for days that a meter failed to record."""

    method: str = Field(description="The method used, named as its field of the request is.")
    days: int = Field(description="How many days are estimated.")
    kwh: int = Field(description="The estimate, rounded half up.")
    clause: str = Field(description="The provisions that give the method.")
    working: str = Field(description="The arithmetic.")
    half_hours: EvenSpread | None = Field(description="Null where the terms do not share it out.")
