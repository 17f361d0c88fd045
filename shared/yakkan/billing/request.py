"""What staff ask of a stored bill. A job, which asks for a new one, is in `job`."""

from pydantic import Field

from yakkan.core.fields import Count, Model, OneLine, SupplyPoint


class CancelRequest(Model):
    """A bill to withdraw."""

    supply_point: SupplyPoint = Field(description="The 22 digits of the supply point's number.")
    number: Count = Field(description="The bill's number among its supply point's bills.")
    reason: OneLine = Field(description="Why it is withdrawn. The statement shows this.")
    user: str = Field(max_length=2048, description="Who withdraws it.")
