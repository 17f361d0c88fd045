"""How much of a month's demand and energy was backup for the customer's own generator."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import NamedTuple

from yakkan.core.calendar import DAY, JAPAN, Month, Span
from yakkan.core.exact import Exact, divide, round_half_up
from yakkan.core.half_hours import SLOTS_PER_DAY, HalfHours
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.pricing.high_voltage import BackupContract, BackupUsage
from yakkan.pricing.meter import DemandMeter

_HALF_HOUR = timedelta(minutes=30)


class Run(NamedTuple):
    """A use of backup, as half hours of the billed days."""

    first: int
    end: int
    condition: str
    kwh: Exact | None
    carried_over: bool
    field: str


class Regular(NamedTuple):
    """The regular contract power over some of the billed half hours."""

    first: int
    end: int
    kw: Exact
    measured_over: tuple[int, int] | None  # The half hours whose demand raises `kw`. None if it is agreed.


@dataclass(slots=True)
class BackupUse:
    used: bool = False  # as the base charge counts it
    demand_kw: int = 0
    kwh: dict[tuple[Month, str], int] = field(default_factory=dict)  # by month and condition
    shared_runs: list[Run] = field(default_factory=list)
    shared_kwh: dict[int, Exact] = field(default_factory=dict)  # by half hour, to leave the regular supply

    def regular_demand(self, meter: DemandMeter, first: int, end: int) -> int:
        """Gives the regular supply's own maximum demand over those half hours."""
        demands, position = [0], first
        for run in self.shared_runs:
            start, stop = max(run.first, first), min(run.end, end)
            if start < stop:
                if position < start:
                    demands.append(meter.between(position, start))
                demands.append(meter.between(start, stop) - self.demand_kw)
                position = stop
        if position < end:
            demands.append(meter.between(position, end))
        return max(demands)


def backup_use(
    contract: BackupContract, usage: BackupUsage, meter: DemandMeter, billed: Span, regular: list[Regular]
) -> BackupUse:
    runs = _runs(contract, usage, billed)
    if not runs:
        if usage.max_demand_kw:
            raise Problem.at(
                "usage.backup.runs", message("is empty, though max_demand_kw shows that backup was used")
            )
        return BackupUse()
    if contract.meter == "shared":
        # Measured contract power is settled first, from this month's demand less the backup's contract power.
        in_full = BackupUse(demand_kw=round_half_up(contract.kw), shared_runs=runs)
        regular = [
            each._replace(kw=max(each.kw, in_full.regular_demand(meter, *each.measured_over)))
            if each.measured_over
            else each
            for each in regular
        ]
        if all(meter.between(each.first, each.end) <= each.kw for each in regular):
            return BackupUse()
    use = BackupUse(used=_counts_as_use(runs, usage))
    kwh: dict[tuple[Month, str], Exact] = defaultdict(int)
    if contract.meter == "separate":
        if usage.max_demand_kw is None:
            raise Problem.at("usage.backup.max_demand_kw", message("is required on a separate meter"))
        use.demand_kw = round_half_up(usage.max_demand_kw * meter.loss)
        for run in runs:
            kwh[_month_of(run.first, billed), run.condition] += _metered_kwh(run, billed) * meter.loss
    else:
        use.demand_kw = max(
            _shared_demand(meter.between(first, end), each.kw, round_half_up(contract.kw), usage)
            for run in runs
            for each in regular
            if (first := max(run.first, each.first)) < (end := min(run.end, each.end))
        )
        use.shared_runs = runs
        use.shared_kwh = _shared_kwh(runs, usage, meter, use.demand_kw)
        for run in runs:
            for slot in range(run.first, run.end):
                kwh[_month_of(slot, billed), run.condition] += use.shared_kwh[slot]
    use.kwh = {cell: round_half_up(amount) for cell, amount in kwh.items()}
    return use


def _runs(contract: BackupContract, usage: BackupUsage, billed: Span) -> list[Run]:
    midnight, slots = datetime.combine(billed.start, time(), JAPAN), billed.days * SLOTS_PER_DAY
    runs: list[Run] = []
    for index, given in sorted(enumerate(usage.runs), key=lambda item: item[1].start):
        field = f"usage.backup.runs[{index}]"
        first, end = ((moment - midnight) // _HALF_HOUR for moment in (given.start, given.until))
        if end <= 0 or first >= slots:
            raise Problem.at(
                field,
                message(
                    "lies outside the billed days, {start} to {last_day}",
                    start=billed.start,
                    last_day=billed.last_day,
                ),
            )
        if runs and first < runs[-1].end:
            raise Problem.at(field, message("overlaps {field}", field=runs[-1].field))
        condition = given.condition or (next(iter(contract.energy)) if len(contract.energy) == 1 else "")
        if condition not in contract.energy:
            raise Problem.at(
                f"{field}.condition", message("must be one of {energy}", energy=", ".join(contract.energy))
            )
        if contract.meter == "shared" and given.kwh is not None:
            raise Problem.at(
                f"{field}.kwh", message("is worked out from the half hours on a shared meter; leave it out")
            )
        carried_over = first < 0 or bool(runs and runs[-1].carried_over and runs[-1].end == first)
        runs.append(Run(max(first, 0), min(end, slots), condition, given.kwh, carried_over, field))
    return runs


def _counts_as_use(runs: list[Run], usage: BackupUsage) -> bool:
    """Use that runs on from last month counts as that month's, if shorter than that month's idle time."""
    if not runs[-1].carried_over:
        return True
    if usage.idle_hours_last_period is None:
        raise Problem.at(
            "usage.backup.idle_hours_last_period", message("is required when a run carries over")
        )
    return runs[-1].end >= usage.idle_hours_last_period * 2


def _month_of(slot: int, billed: Span) -> Month:
    return Month.of(billed.start + DAY * (slot // SLOTS_PER_DAY))


def _metered_kwh(run: Run, billed: Span) -> Exact:
    if run.kwh is None:
        raise Problem.at(f"{run.field}.kwh", message("is required on a separate meter"))
    if _month_of(run.first, billed) != _month_of(run.end - 1, billed):
        raise Problem.at(
            run.field, message("crosses a month's end, where the fuel unit changes; give it as two runs")
        )
    return run.kwh


def _shared_demand(total: int, regular_kw: Exact, backup_kw: int, usage: BackupUsage) -> int:
    if total <= regular_kw + backup_kw or usage.excess_cause == "regular":
        return backup_kw
    if usage.excess_cause == "backup":
        return round_half_up(total - regular_kw)
    return round_half_up(divide(total * backup_kw, regular_kw + backup_kw))


def _shared_kwh(runs: list[Run], usage: BackupUsage, meter: DemandMeter, demand_kw: int) -> dict[int, Exact]:
    if meter.half_hours is None:
        raise Problem.at("usage.half_hours", message("is required when backup was used on a shared meter"))
    baseline = _baseline_per_half_hour(usage)
    by_slot: dict[int, Exact] = {}
    for run in runs:
        metered = _corrected(meter.half_hours, run, meter.loss)
        if usage.by_half_hour:
            by_slot |= {slot: max(kwh - baseline, 0) for slot, kwh in metered.items()}
        else:
            by_slot |= _scaled_to(metered, max(sum(metered.values()) - baseline * len(metered), 0))
    return _scaled_to(by_slot, min(sum(by_slot.values()), divide(demand_kw * len(by_slot), 2)))


def _baseline_per_half_hour(usage: BackupUsage) -> Exact:
    baseline = usage.baseline
    if baseline and baseline.kw is not None:
        return divide(baseline.kw, 2)
    if baseline and baseline.kwh is not None and baseline.hours:
        return divide(baseline.kwh, baseline.hours * 2)
    raise Problem.at("usage.backup.baseline", message("is required when backup was used on a shared meter"))


def _corrected(half_hours: HalfHours, run: Run, loss: Exact) -> dict[int, Exact]:
    return {slot: half_hours.kwh(slot, slot + 1) * loss for slot in range(run.first, run.end)}


def _scaled_to(by_slot: dict[int, Exact], total: Exact) -> dict[int, Exact]:
    now = sum(by_slot.values())
    return by_slot if now == total else {slot: divide(kwh * total, now) for slot, kwh in by_slot.items()}
