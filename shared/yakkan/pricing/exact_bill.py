"""A priced bill."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from yakkan.core.calendar import Month, Span
from yakkan.core.exact import Exact, number_text, round_down
from yakkan.core.money import Sen, yen_text
from yakkan.pricing.result import Bill
from yakkan.rates.rate import Rate
from yakkan.terms.model import Terms

Working = Callable[[], str]


@dataclass(slots=True)
class ExactLine:
    """`amount` is exact. `days` is set when the line is for one part of a split period."""

    code: str
    label: str
    clause: str
    amount: Sen
    working: Working
    days: Span | None = None

    def document(self) -> dict[str, str]:
        label, amount, working = self.label, self.amount, self.working()
        if self.days:
            first, last = self.days.start, self.days.last_day
            label += f" {first.month}/{first.day}" + (f"〜{last.month}/{last.day}" if last > first else "")
        if type(amount) is not int:
            working += f" = {yen_text(amount)}" if amount.denominator > 1 else ""
            amount = round_down(amount)
        return {
            "code": self.code,
            "label": label,
            "amount": yen_text(amount),
            "clause": self.clause,
            "working": working,
        }


class Note(NamedTuple):
    code: str
    text: str


class Demand(NamedTuple):
    """`next_history` is the next bill's `demand_history`, where contract power is measured."""

    max_kw: int
    contract_kw: Exact
    backup_max_kw: int | None
    next_history: tuple[int, ...] | None

    def document(self) -> dict[str, Any]:
        kw = self.contract_kw
        return {
            "max_kw": self.max_kw,
            "contract_kw": kw if isinstance(kw, int) else number_text(kw),
            "backup_max_kw": self.backup_max_kw,
            "next_history": None if self.next_history is None else list(self.next_history),
        }


@dataclass(slots=True)
class ExactBill:
    """Totals are whole yen. `rates` pairs each rate with its name; one from the request has revision 0."""

    terms: Terms
    plan: str
    bill_month: Month
    billed: Span
    kwh: int
    levy: int
    charge: int
    fees: int
    tax: int
    due_date: date | None
    due_date_clause: str | None
    lines: list[ExactLine]
    rates: list[tuple[str, Rate]]
    notes: list[Note]
    demand: Demand | None

    @property
    def total(self) -> int:
        return self.charge + self.fees

    def shown(self) -> Bill:
        """Writes out the lines' working, and gives the bill as it is served and stored."""
        return Bill.model_validate(self.document())

    def document(self) -> dict[str, Any]:
        terms, billed = self.terms, self.billed
        return {
            "terms": terms.id,
            "terms_version": terms.effective.isoformat(),
            "terms_revision": terms.revision,
            "retailer": terms.retailer,
            "plan": self.plan,
            "plan_name": terms.plans[self.plan].name,
            "bill_month": str(self.bill_month),
            "billed": {
                "first_day": billed.start.isoformat(),
                "last_day": billed.last_day.isoformat(),
                "days": billed.days,
            },
            "kwh": self.kwh,
            "levy": self.levy,
            "charge": self.charge,
            "fees": self.fees,
            "total": self.total,
            "tax": self.tax,
            "due_date": self.due_date and self.due_date.isoformat(),
            "due_date_clause": self.due_date_clause,
            "demand": self.demand and self.demand.document(),
            "lines": [line.document() for line in self.lines],
            "rates": [
                {
                    "name": name,
                    "month": str(rate.month),
                    "value": yen_text(rate.value),
                    "origin": rate.origin,
                    "series": rate.series,
                    "revision": rate.revision or None,
                }
                for name, rate in self.rates
            ],
            "notes": [{"code": code, "text": text} for code, text in self.notes],
        }
