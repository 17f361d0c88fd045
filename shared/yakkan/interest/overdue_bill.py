"""One overdue bill: what bears interest, what was paid towards it, and the interest that follows."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from yakkan.core.calendar import DAY, Span
from yakkan.core.exact import ROUNDERS, Exact, divide, percent_of
from yakkan.core.money import tax_within
from yakkan.core.problems import Problem
from yakkan.interest.request import Debt
from yakkan.pricing.dates import due_date, obligation_date
from yakkan.terms.debts import LateInterest
from yakkan.terms.model import Terms

_COMMON_YEAR = 365


class Stretch(NamedTuple):
    """Days with one unpaid balance. Amounts are exact yen."""

    span: Span
    balance: int
    principal: Exact
    year_days: int
    interest: Exact


@dataclass(slots=True)
class Account:
    debt: Debt
    terms: Terms
    rule: LateInterest
    due: date
    due_clause: str | None
    charge: int
    principal: int
    principal_working: str
    balance: int
    # Each day up to which a balance stood, with that balance.
    balances: list[tuple[date, int]] = field(default_factory=list)

    @classmethod
    def open(cls, debt: Debt, terms: Terms, prefix: str) -> "Account":
        rule = terms.needed(terms.late_interest, "late_interest")
        if debt.charge is None:
            raise Problem.at(f"{prefix}charge", "is required")
        if debt.debited_late_by_retailer and debt.payment not in (None, "direct_debit"):
            raise Problem.at(f"{prefix}debited_late_by_retailer", "is only for payment by direct_debit")
        principal, working = _principal(debt, debt.charge, terms, rule, prefix)
        return cls(
            debt, terms, rule, *_due(debt, terms, prefix), debt.charge, principal, working, debt.charge
        )

    def pay(self, day: date, yen: int) -> int:
        """Takes what it can of a payment, and returns the rest."""
        taken = min(yen, self.balance)
        if taken:
            self.balances.append((day, self.balance))
            self.balance -= taken
        return yen - taken

    def run_to(self, day: date) -> None:
        if self.balance or not self.balances:
            self.balances.append((day, self.balance))

    @property
    def exemption(self) -> tuple[str, str] | None:
        """The clause and the reason, if this bill bears no interest."""
        if self.debt.debited_late_by_retailer and self.rule.late_debit_exemption:
            return self.rule.late_debit_exemption.clause, "小売電気事業者の都合で引き落としが遅れたため対象外"
        if self.debt.other_debt and not self.rule.other_debts:
            return self.rule.clause, "電気料金以外の債務は対象外"
        return None

    def stretches(self) -> list[Stretch]:
        if self.exemption:
            return []
        rule, start, found = self.rule, self.due + DAY, []
        for day, balance in self.balances:
            end = day + DAY if rule.through == "payment_day" else day
            if end <= start:
                continue
            principal = divide(self.principal * balance, self.charge) if balance else 0
            for span, year_days in _by_year(Span(start, end), rule.leap_year_days):
                interest = divide(percent_of(principal, rule.percent) * span.days, year_days)
                found.append(Stretch(span, balance, principal, year_days, interest))
            start = end
        return found

    def rounded(self, interest: Exact) -> int:
        return ROUNDERS[self.rule.rounding](interest)


def _principal(debt: Debt, charge: int, terms: Terms, rule: LateInterest, prefix: str) -> tuple[int, str]:
    if debt.levy is not None and debt.levy > charge:
        raise Problem.at(f"{prefix}levy", "must not be more than charge, which includes it")
    if rule.principal == "whole_charge":
        return charge, f"料金の全額 {charge}"
    if debt.levy is None and not debt.other_debt:
        raise Problem.at(f"{prefix}levy", f"is required: it bears no interest ({rule.clause})")
    levy = debt.levy or 0
    tax, levy_tax = tax_within(charge, terms.tax_percent), tax_within(levy, terms.tax_percent)
    working = f"料金 {charge} − (消費税 {tax} − 賦課金の消費税 {levy_tax}) − 賦課金 {levy}"
    return charge - (tax - levy_tax) - levy, working


def _due(debt: Debt, terms: Terms, prefix: str) -> tuple[date, str | None]:
    period, end = debt.period, debt.supply_end
    if period is None:
        assert debt.due_date, "the version of the terms was chosen by one of the two"
        if end:
            raise Problem.at(f"{prefix}supply_end", "is only for working out a due date from period")
        return debt.due_date, None
    if end and end <= period.previous_reading:
        raise Problem.at(f"{prefix}supply_end", f"must be after the reading on {period.previous_reading}")
    try:
        due, clause = due_date(terms, period, obligation_date(terms, period, end), debt.payment)
    except Problem as problem:
        fault = problem.errors[0]
        raise Problem.at(prefix + fault.field, fault.detail, problem.code) from None
    if due is None:
        ways = " or ".join(rule.payment for rule in terms.payment.due if rule.payment)
        hint = f", or give payment: {ways}" if ways else ""
        detail = f"is left open by the terms ({terms.payment.clause}); give it in place of period{hint}"
        raise Problem.at(f"{prefix}due_date", detail)
    return due, clause


def _by_year(span: Span, leap_year_days: int) -> Iterator[tuple[Span, int]]:
    if leap_year_days == _COMMON_YEAR:
        yield span, _COMMON_YEAR
        return
    for number in range(span.start.year, span.last_day.year + 1):
        year = Span(date(number, 1, 1), date(number + 1, 1, 1))
        yield span.overlap(year), year.days
