"""The ways in which use may be estimated after a meter fault."""

from pydantic import Field

from yakkan.core.fields import Model
from yakkan.terms.common import Cited
from yakkan.terms.spans import Days


class NewMeter(Cited):
    """The new meter's kWh a day × the days to estimate."""

    at_least_days: Days = Field(description="How long the new meter must have run.")


class Estimation(Model):
    past_use: Cited | None = Field(
        None, description="kWh a day of the last month, that month last year, or the last three × the days."
    )
    size_weighting: Cited | None = Field(
        None, description="Past use is weighted by days × contract size where the size changed."
    )
    equipment: Cited | None = Field(None, description="The sum of each load's input × its hours of use.")
    new_meter: NewMeter | None = Field(None, description="From the meter that replaced the faulty one.")
    reference_meter: Cited | None = Field(None, description="What a meter fitted for reference recorded.")
    meter_error: Cited | None = Field(None, description="Metered kWh / (100% + the meter's error).")
    even_spread: Cited | None = Field(None, description="The estimate is spread evenly over the half hours.")
