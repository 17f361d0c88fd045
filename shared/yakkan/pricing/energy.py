"""From what was metered to whole kWh for each part, month, band and season."""

from collections import defaultdict
from collections.abc import Sequence

from yakkan.core.calendar import Month, Span
from yakkan.core.exact import Exact, divide, round_half_up
from yakkan.core.half_hours import HalfHours
from yakkan.core.messages import message
from yakkan.core.problems import Problem, not_allowed
from yakkan.pricing.draft import Draft
from yakkan.pricing.high_voltage import BandTotals, Metered
from yakkan.pricing.meter import check_complete
from yakkan.pricing.part import Cell, Part
from yakkan.pricing.slots import NO_BAND, SlotGroup, slot_range, totals_of

Unrounded = dict[Cell, dict[Part, Exact]]


def share_out(total: int, shares: Sequence[Exact]) -> list[int]:
    """Gives each share rounded, with the last taking the rest. None goes below zero."""
    whole = []
    for share in shares[:-1]:
        whole.append(min(round_half_up(share), total))
        total -= whole[-1]
    return [*whole, total]


def reserve_loss(draft: Draft, part: Part) -> Exact:
    """Gives what the reserve line's power and energy are multiplied by."""
    reserve = draft.request.contract.reserve
    if reserve and reserve.other_voltage:
        return divide(100 + part.compiled.reserve_loss_percent, 100)
    return 1


def settle_energy(draft: Draft) -> None:
    """Gives the draft and each of its parts their whole kWh."""
    usage, parts = draft.request.usage, draft.parts
    alone = parts[0] if len(parts) == 1 and not (usage.reserve or draft.backup) else None
    if alone and usage.kwh is not None and not alone.compiled.banded:
        # The tiered benchmark row needs this short way.
        draft.kwh = alone.kwh = round_half_up(usage.kwh * draft.loss)
    elif alone and usage.half_hours is not None and alone.compiled.rounds_by_month:
        # The time-of-use benchmark row needs this one, in which sums stay integers until they are rounded.
        groups, scale = alone.compiled.slot_map.groups(alone.span, 0), usage.half_hours.scale
        for group, total in zip(groups, totals_of(groups, usage.half_hours), strict=True):
            alone.cells[group[:2]] = round_half_up(total * draft.loss, scale) // scale
        draft.kwh = alone.kwh = sum(alone.cells.values())
    elif alone and usage.half_hours is not None and not alone.compiled.banded:
        # So does the market row.
        metered, scale = usage.half_hours.total, usage.half_hours.scale
        draft.kwh = alone.kwh = round_half_up(metered * draft.loss, scale) // scale
        alone.cells[None, NO_BAND] = draft.kwh
    else:
        unrounded: Unrounded = {}
        _add_meter(unrounded, draft, usage, draft.loss, "usage")
        if usage.reserve:
            check_complete(usage.reserve.half_hours, draft.billed, "usage.reserve.half_hours")
            _add_meter(unrounded, draft, usage.reserve, reserve_loss(draft, parts[-1]), "usage.reserve")
        if draft.backup and draft.backup.shared_kwh:
            _take_out_backup(unrounded, draft, draft.backup.shared_kwh)
        for cell, shares in unrounded.items():
            first, *others = shares.values()
            total = round_half_up(sum(others, first))
            whole = share_out(total, [first, *others]) if others else [total]
            for part, share in zip(shares, whole, strict=True):
                part.cells[cell] = share
                part.kwh += share
            draft.kwh += total
    if draft.backup:
        draft.kwh += sum(draft.backup.kwh.values())


def _add(unrounded: Unrounded, cell: Cell, part: Part, kwh: Exact) -> None:
    shares = unrounded.setdefault(cell, {})
    shares[part] = shares[part] + kwh if part in shares else kwh


def _groups(draft: Draft, part: Part) -> tuple[SlotGroup, ...]:
    return part.compiled.slot_map.groups(part.span, slot_range(part.span, draft.billed)[0])


def _cell(part: Part, group: SlotGroup) -> Cell:
    return group.month if part.compiled.rounds_by_month else None, group.band


def _add_meter(unrounded: Unrounded, draft: Draft, metered: Metered, loss: Exact, field: str) -> None:
    banded = [part.compiled.banded for part in draft.parts]
    if metered.half_hours is not None:
        _add_half_hours(unrounded, draft, metered.half_hours, loss)
    elif metered.bands is not None:
        if not all(banded):
            raise not_allowed(
                f"{field}.bands", message("this plan has no time bands; give kwh or half_hours")
            )
        _add_band_totals(unrounded, draft, metered.bands, loss, f"{field}.bands")
    elif metered.kwh is not None:
        if any(banded):
            raise Problem.at(
                f"{field}.kwh", message("is not enough for a plan with time bands; give half_hours or bands")
            )
        # If every day was stopped, only the calendar is left to share by.
        any_counts = any(part.days for part in draft.parts)
        days = {part: part.days if any_counts else part.span.days for part in draft.parts}
        _share(unrounded, (None, NO_BAND), metered.kwh * loss, days)


def _add_half_hours(unrounded: Unrounded, draft: Draft, half_hours: HalfHours, loss: Exact) -> None:
    values, scale = half_hours.values, half_hours.scale
    for part in draft.parts:
        for group in _groups(draft, part):
            _add(unrounded, _cell(part, group), part, divide(group.total(values) * loss, scale))


def _add_band_totals(unrounded: Unrounded, draft: Draft, totals: BandTotals, loss: Exact, field: str) -> None:
    by_month = next(iter(totals))[0] is not None
    slots: dict[Cell, dict[Part, int]] = defaultdict(lambda: defaultdict(int))
    for part in draft.parts:
        for group in _groups(draft, part):
            slots[group.month if by_month else None, group.band][part] += len(group.slots)
    schedules = filter(None, (part.compiled.plan.time_bands for part in draft.parts))
    bands = {band for schedule in schedules for band in schedule.names}
    for (month, band), kwh in totals.items():
        if (month, band) not in slots and (kwh or band not in bands):
            place = ".".join(filter(None, (field, month, band[:80])))
            if band in bands:
                raise Problem.at(place, message("has no hours in the billed days"))
            raise Problem.at(place, message("is not one of {bands}", bands=", ".join(sorted(bands))))
    months = draft.billed.months()
    for (month, band), by_part in slots.items():
        if (month, band) not in totals:
            raise Problem.at(
                ".".join(filter(None, (field, month, band))), message("is required; give 0 if none was used")
            )
        rounded_in = month or (months[0] if len(months) == 1 else None)
        cell = rounded_in if draft.parts[0].compiled.rounds_by_month else None, band
        _share(unrounded, cell, totals[month, band] * loss, by_part)


def _share(unrounded: Unrounded, cell: Cell, kwh: Exact, lengths: dict[Part, int]) -> None:
    """Shares a total by length × size, or by length alone where a part has no size."""
    sized = all(part.size for part in lengths)
    weights = {part: length * (part.size_in_kw if sized else 1) for part, length in lengths.items()}
    whole = sum(weights.values())
    # A total is rounded before it is shared; one that is not shared may still be added to.
    kwh = round_half_up(kwh) if len(weights) > 1 else kwh
    for part, weight in weights.items():
        _add(unrounded, cell, part, divide(kwh * weight, whole))


def _take_out_backup(unrounded: Unrounded, draft: Draft, by_slot: dict[int, Exact]) -> None:
    for part in draft.parts:
        for group in _groups(draft, part):
            _add(unrounded, _cell(part, group), part, -sum(by_slot.get(slot, 0) for slot in group.slots))


def summer_kwh(draft: Draft, part: Part) -> int:
    stretches = draft.terms.summer.within(part.span) if draft.terms.summer else ()
    days, half_hours = sum([stretch.days for stretch in stretches]), draft.request.usage.half_hours
    if half_hours is None and part.stopped and part.days:
        days -= sum(stretch.holds(day) for stretch in stretches for day in part.stopped)
        return round_half_up(divide(part.kwh * days, part.days))
    if half_hours is None or days == part.span.days:
        return round_half_up(divide(part.kwh * days, part.span.days))
    return min(round_half_up(sum(_metered(draft, half_hours, stretch) for stretch in stretches)), part.kwh)


def _metered(draft: Draft, half_hours: HalfHours, days: Span) -> Exact:
    return half_hours.kwh(*slot_range(days, draft.billed)) * draft.loss


def kwh_by_month(draft: Draft, parts: Sequence[Part]) -> dict[Month, int] | None:
    """Gives those parts' kWh in each calendar month, or None where the usage does not tell."""
    months = Span(parts[0].span.start, parts[-1].span.end).months()
    if len(months) == 1:
        return {months[0]: draft.kwh_of(parts)}
    by_month = dict.fromkeys(months, 0)
    half_hours = draft.request.usage.half_hours
    for part in parts:
        if part.cells and all(month for month, _ in part.cells):
            shares = [sum(kwh for cell, kwh in part.cells.items() if cell[0] == month) for month in months]
        elif half_hours is not None and not draft.request.usage.reserve:
            metered = [_metered(draft, half_hours, part.span.overlap(month.span)) for month in months]
            last = months.index(part.span.months()[-1])
            shares = share_out(part.kwh, metered[: last + 1])
        else:
            return None
        for month, kwh in zip(months, shares, strict=False):
            by_month[month] += kwh
    if draft.backup and parts[-1].span.end == draft.billed.end:
        for (month, _), kwh in draft.backup.kwh.items():
            by_month[month] = by_month.get(month, 0) + kwh
    return by_month
