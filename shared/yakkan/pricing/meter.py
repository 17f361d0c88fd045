"""What the regular meter recorded, checked against the billed days and corrected for losses."""

from yakkan.core.calendar import Span
from yakkan.core.exact import Exact, divide, round_half_up
from yakkan.core.half_hours import SLOTS_PER_DAY, HalfHours
from yakkan.core.messages import message
from yakkan.core.problems import Problem, not_allowed
from yakkan.pricing.request import Contract, Usage
from yakkan.terms.model import Terms


def loss_factor(terms: Terms, contract: Contract) -> tuple[Exact, str]:
    """Gives what metered values are multiplied by, and the clause that says so."""
    loss, rule = contract.metering_loss, terms.loss_correction
    if loss is None or rule is None:
        raise not_allowed("contract.metering_loss", message("these terms have no loss correction"))
    percent = rule.percent if loss.percent is None else loss.percent
    return divide(100 + percent if loss.metered_at == "lower_voltage" else 100 - percent, 100), rule.clause


def check_complete(half_hours: HalfHours | None, billed: Span, field: str) -> None:
    if half_hours is None:
        return
    needed = billed.days * SLOTS_PER_DAY
    if len(half_hours) != needed:
        detail = message(
            "has {count} values, but the {days} billed days from {first_day} to {last_day} hold {needed}",
            count=len(half_hours),
            days=billed.days,
            first_day=billed.start,
            last_day=billed.last_day,
            needed=needed,
        )
        raise Problem.at(field, detail, "incomplete_usage")


class DemandMeter:
    """Maximum demand in whole kW."""

    def __init__(self, usage: Usage, loss: Exact) -> None:
        self.half_hours = usage.half_hours
        self.loss = loss
        if usage.max_demand_kw is not None:
            self.overall = round_half_up(usage.max_demand_kw * loss)
        elif self.half_hours:
            self.overall = self._kw(self.half_hours.largest, self.half_hours.scale)
        else:
            raise Problem.at("usage.max_demand_kw", message("is required unless usage.half_hours is given"))

    def between(self, first: int, end: int) -> int:
        """Gives it over those half hours. A metered maximum is taken to fall in the largest half hour."""
        if self.half_hours is None:
            return self.overall
        peak = max(self.half_hours.values[first:end])
        return (
            self.overall
            if peak == self.half_hours.largest
            else min(self._kw(peak, self.half_hours.scale), self.overall)
        )

    def _kw(self, half_hour: int, scale: int) -> int:
        return round_half_up(2 * half_hour * self.loss, scale) // scale
