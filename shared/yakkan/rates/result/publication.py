"""The report of a publishing run."""

from datetime import date
from typing import Literal

from pydantic import Field

from yakkan.core.records import Amount, MonthText, Record, is_none
from yakkan.rates.result.inputs import HeldInput

Settled = Literal["published", "corrected", "unchanged", "differs", "stated"]


class _Unit(Record):
    series: str = Field(description="The name under which the unit price's monthly values are stored.")
    month: MonthText = Field(description="The month that it applies to.")


class SettledUnit(_Unit):
    """A month's unit price that has a value."""

    outcome: Settled = Field(description="What the run did. `counts` explains each outcome.")
    value: Amount = Field(description="The value that stands, in yen a kWh.")
    revision: int = Field(description="The revision that stands.")
    calculated: Amount | None = Field(
        None,
        exclude_if=is_none,
        description="What the inputs now give, if that is not `value`.",
    )


class WaitingUnit(_Unit):
    """A month's unit price that cannot be worked out yet."""

    outcome: Literal["waiting"] = Field(description="Always `waiting`.")
    waits_for: tuple[tuple[str, ...], ...] = Field(description="Lists of inputs. Any one list is enough.")
    due: date = Field(description="The day from which it is overdue.")
    overdue: bool = Field(description="Whether that day has come, in Japan.")


class OutcomeCounts(Record):
    """How many unit prices had each outcome."""

    published: int = Field(description="Given their first value.")
    corrected: int = Field(description="Given a new revision.")
    unchanged: int = Field(description="Already published, and left as they are.")
    differs: int = Field(description="The inputs now give another value. The published one stands.")
    stated: int = Field(description="The inputs give another value, but one that was stated outright stands.")
    waiting: int = Field(description="Lacking an input.")


class Publication(Record):
    """What a run published, and what the rest waits for."""

    dry_run: bool = Field(description="If true, nothing was stored.")
    counts: OutcomeCounts = Field(description="The totals of the run, unchanged unit prices included.")
    units: tuple[SettledUnit | WaitingUnit, ...] = Field(
        description="Each unit price and month. Unchanged ones are listed only if a month was asked for."
    )
    held: tuple[HeldInput, ...] = Field(description="The inputs that wait to be confirmed.")
    unknown_watched_terms: tuple[str, ...] = Field(description="Ids in `WatchedTerms` that are not loaded.")

    @property
    def settled(self) -> list[SettledUnit]:
        return [unit for unit in self.units if unit.outcome != "waiting"]

    @property
    def waiting(self) -> list[WaitingUnit]:
        return [unit for unit in self.units if unit.outcome == "waiting"]

    def needs_operator(self, *, month_named: bool) -> bool:
        """Tells whether a unit differs or is overdue. In a month that was named, any wait counts."""
        differs = any(unit.outcome == "differs" for unit in self.settled)
        return differs or any(month_named or unit.overdue for unit in self.waiting)
