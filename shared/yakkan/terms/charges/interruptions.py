"""What comes off the base when supply was suspended or failed."""

from typing import ClassVar, Literal

from pydantic import Field

from yakkan.core.fields import Count, Name, Percent, Ratio, Text
from yakkan.terms.charges.charge import Charge, Codes


class SuspensionDiscount(Charge):
    """Suspended days pay only `pays` of the base, by the day."""

    contract_field: ClassVar = "suspensions"

    kind: Literal["suspension_discount"]
    code: Name = "suspension_discount"
    label: Text = "供給停止期間の減額"
    of: Codes = ("base",)
    pays: Ratio = Field(description="A ratio: 0.5 is half.")


class OutageDiscount(Charge):
    """`percent` of a month's base off for each day of outage, up to what is charged."""

    contract_field: ClassVar = "outages"
    waits_for_other_plans: ClassVar = True  # Its cap is the base of every plan.

    kind: Literal["outage_discount"]
    code: Name = "outage_discount"
    label: Text = "制限・中止割引"
    of: Codes = ("base",)
    percent: Percent
    minutes: Count = Field(60, description="A day counts from so many minutes of outage.")
    notice_days: Count = Field(
        3, description="The first maintenance work announced this early is not counted."
    )
