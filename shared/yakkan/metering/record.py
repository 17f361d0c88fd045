"""A site's metered half hours with their dates, from which any billing period is cut."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from yakkan.core.calendar import DAY, Span
from yakkan.core.exact import Exact
from yakkan.core.half_hours import SLOTS_PER_DAY, HalfHours
from yakkan.core.messages import Message, joined, message
from yakkan.core.problems import Problem


@dataclass(frozen=True)
class MeterRecord:
    """The half hours that a meter recorded.

    `values` has 48 a day over `span`, each `value / scale` kWh, or None where the record has none.
    An `hourly` record gives each half hour half of its hour. Sums over whole hours are then exact, but
    the largest half hour is not known.
    """

    span: Span
    values: tuple[int | None, ...]
    scale: int = 1
    hourly: bool = False
    # Why a value is None, by its index, where there is more to say than that it is absent.
    causes: Mapping[int, Message] = field(default_factory=dict)
    # The figures are whole numbers for which nothing states a unit, so they were only taken to be kWh.
    unit_in_doubt: bool = False

    def check_unit(self, most_kw: Exact) -> None:
        """Refuses figures of no stated unit that, as kWh, would draw more than a site could."""
        if (
            self.unit_in_doubt
            and (peak := max(filter(None, self.values), default=0)) * 2 > most_kw * self.scale
        ):
            detail = message(
                "the file states no unit, and its whole numbers are too large to be kWh on this contract: "
                "they reach {kw:,} kW. Add --unit Wh, or the unit that they are in",
                kw=peak * 2 // self.scale,
            )
            raise Problem.at("usage", detail)

    def half_hours(self, days: Span) -> HalfHours:
        """Gives every half hour of those days, or raises `incomplete_usage` and names the first gap."""
        if days.start < self.span.start or days.end > self.span.end:
            absent = days.start if days.start < self.span.start else max(days.start, self.span.end)
            raise _incomplete(
                message(
                    "{slot} is missing: the file runs from {first} to {last}, "
                    "and the billed days from {first_billed} to {last_billed}",
                    slot=slot_name(absent, 0, self.hourly),
                    first=self.span.start,
                    last=self.span.last_day,
                    first_billed=days.start,
                    last_billed=days.last_day,
                )
            )
        first = (days.start - self.span.start).days * SLOTS_PER_DAY
        wanted = self.values[first : first + days.days * SLOTS_PER_DAY]
        present = tuple([value for value in wanted if value is not None])
        if len(present) < len(wanted):
            raise self._gap(first + wanted.index(None), len(wanted) - len(present))
        return HalfHours(present, self.scale)

    def _gap(self, index: int, count: int) -> Problem:
        offset, slot = divmod(index, SLOTS_PER_DAY)
        name = slot_name(self.span.start + DAY * offset, slot, self.hourly)
        cause = self.causes.get(index, message("the file has no reading for it"))
        parts = [message("{slot} is missing: {cause}", slot=name, cause=cause)]
        if self.hourly and count > 2:
            parts.append(message("({count:,} hours are missing in all)", count=count // 2))
        elif not self.hourly and count > 1:
            parts.append(message("({count:,} half hours are missing in all)", count=count))
        return _incomplete(joined(" ", parts))


def _incomplete(detail: Message) -> Problem:
    return Problem.at("usage", detail, "incomplete_usage")


def slot_name(day: date, slot: int, hourly: bool = False) -> Message:
    """Names a half hour or an hour: the slot with index 19 is `2025-03-04 09:30-10:00 (slot 20)`."""
    start, end = (f"{edge // 2:02}:{edge % 2 * 30:02}" for edge in (slot, slot + 1 + hourly))
    when = f"{day} {start}-{end}"
    if hourly:
        return message("{when} (slots {first}-{last})", when=when, first=slot + 1, last=slot + 2)
    return message("{when} (slot {slot})", when=when, slot=slot + 1)
