"""Whether a period is billed as one month, and if not, over how many days."""

from yakkan.core.calendar import Month
from yakkan.pricing.dates import nominal_month
from yakkan.pricing.part import Part
from yakkan.pricing.request import Period
from yakkan.terms.billing import Proration


def prorate(parts: list[Part], proration_days: int | None) -> None:
    """Gives each part the divisor of its day ratio."""
    for part in parts:
        if proration_days and part.compiled.plan.prorated:
            part.proration_days = proration_days
        else:
            # The parts of a plan that is never prorated share one whole month.
            days = sum(other.span.days for other in parts if other.compiled is part.compiled)
            part.proration_days = days if days > part.span.days else None


def days_of_a_month(rule: Proration | None, period: Period, days: int, split: bool) -> int | None:
    """Gives the divisor of the day ratio, or None where there is no proration."""
    if rule is None:
        return None
    metering = (period.reading - period.previous_reading).days
    nominal = nominal_month(period).span.days
    if not (
        split
        or (rule.on_start_or_end and days < metering)
        or (rule.days_short is not None and metering - days >= rule.days_short)
        or (rule.billed_days_under is not None and days < rule.billed_days_under)
        or (rule.billed_days_off_month is not None and abs(days - nominal) > rule.billed_days_off_month)
        or (
            rule.metering_days_off_month is not None
            and abs(metering - nominal) > rule.metering_days_off_month
        )
    ):
        return None
    if rule.over == "first_month":
        return Month.of(period.previous_reading).span.days
    return metering if rule.over == "metering_period" else nominal
