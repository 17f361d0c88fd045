"""One overdue bill: what bears interest, what was paid towards it, and the interest that follows."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple, Self

from yakkan.core.calendar import DAY, Span
from yakkan.core.messages import message
from yakkan.core.money import NO_SEN, Sen, Yen, divide_sen, tax_within, to_sen
from yakkan.core.problems import Problem
from yakkan.interest.request import Debt
from yakkan.pricing.dates import due_date, obligation_date
from yakkan.terms.debts import LateInterest
from yakkan.terms.model import Terms

_COMMON_YEAR = 365


class Stretch(NamedTuple):
    """Days with one unpaid balance, and their exact interest."""

    span: Span
    balance: Yen
    year_days: int
    interest: Sen


@dataclass(slots=True)
class OverdueBill:
    """A bill under its terms, with the balance that payments leave."""

    debt: Debt
    terms: Terms
    rule: LateInterest
    due: date
    due_clause: str | None
    charge: Yen
    principal: Yen
    principal_working: str
    balance: Yen
    obligation: date | None  # the day on which it became owed, if the request tells
    # Each day up to which a balance stood, with that balance.
    balances: list[tuple[date, Yen]] = field(default_factory=list)

    @classmethod
    def open(cls, debt: Debt, terms: Terms, prefix: str) -> Self:
        """Gives the bill with nothing paid yet. `prefix` starts the paths of its fields in a `Problem`."""
        rule = terms.needed(terms.late_interest, "late_interest")
        if debt.charge is None:
            raise Problem.at(f"{prefix}charge", message("is required"))
        if debt.debited_late_by_retailer and debt.payment not in (None, "direct_debit"):
            raise Problem.at(
                f"{prefix}debited_late_by_retailer", message("is only for payment by direct_debit")
            )
        principal, working = _principal(debt, debt.charge, terms, rule, prefix)
        obligation, due, clause = _dates(debt, terms, prefix)
        return cls(debt, terms, rule, due, clause, debt.charge, principal, working, debt.charge, obligation)

    def pay(self, day: date, amount: Yen) -> Yen:
        """Takes what it can of a payment, and gives the rest."""
        taken = min(amount, self.balance)
        if taken:
            self.balances.append((day, self.balance))
            self.balance = Yen(self.balance - taken)
        return Yen(amount - taken)

    def run_to(self, day: date) -> None:
        """Lets what is still unpaid stand until that day."""
        if self.balance or not self.balances:
            self.balances.append((day, self.balance))

    @property
    def exemption(self) -> tuple[str, str] | None:
        """Gives the clause and its explanation, if this bill bears no interest."""
        if self.debt.debited_late_by_retailer and self.rule.late_debit_exemption:
            return self.rule.late_debit_exemption.clause, "小売電気事業者の都合で引き落としが遅れたため対象外"
        if self.debt.other_debt and not self.rule.other_debts:
            return self.rule.clause, "電気料金以外の債務は対象外"
        return None

    def stretches(self) -> Iterator[Stretch]:
        """Gives the days that bear interest, split wherever the balance changes."""
        if self.exemption:
            return
        rule, start = self.rule, self.due + DAY
        for day, balance in self.balances:
            end = day + DAY if rule.through == "payment_day" else day
            if end <= start:
                continue
            principal = divide_sen(to_sen(self.principal) * balance, self.charge) if balance else NO_SEN
            for span, year_days in _by_year(Span(start, end), rule.leap_year_days):
                interest = divide_sen(principal * rule.percent * span.days, 100 * year_days)
                yield Stretch(span, balance, year_days, interest)
            start = end


def _principal(debt: Debt, charge: Yen, terms: Terms, rule: LateInterest, prefix: str) -> tuple[Yen, str]:
    """Gives the part of the charge that bears interest, with its working."""
    if debt.levy is not None and debt.levy > charge:
        raise Problem.at(f"{prefix}levy", message("must not be more than charge, which includes it"))
    if rule.principal == "whole_charge":
        return charge, f"料金の全額 {charge}"
    if debt.levy is None and not debt.other_debt:
        raise Problem.at(
            f"{prefix}levy", message("is required: it bears no interest ({clause})", clause=rule.clause)
        )
    levy = debt.levy or Yen(0)
    tax, levy_tax = tax_within(charge, terms.tax_percent), tax_within(levy, terms.tax_percent)
    working = f"料金 {charge} − (消費税 {tax} − 賦課金の消費税 {levy_tax}) − 賦課金 {levy}"
    return Yen(charge - (tax - levy_tax) - levy), working


def _dates(debt: Debt, terms: Terms, prefix: str) -> tuple[date | None, date, str | None]:
    """Gives the day of the obligation, and the due date, with its clause if it was worked out."""
    period, end = debt.period, debt.supply_end
    if period is None:
        assert debt.due_date, "the version of the terms was chosen by one of the two"
        if end:
            raise Problem.at(f"{prefix}supply_end", message("is only for working out a due date from period"))
        if debt.billable_on and debt.billable_on > debt.due_date:
            raise Problem.at(f"{prefix}billable_on", message("must not be after due_date"))
        return debt.billable_on, debt.due_date, None
    if debt.billable_on:
        raise Problem.at(
            f"{prefix}billable_on", message("is only for a bill with due_date; move it into period")
        )
    if end and end <= period.previous_reading:
        detail = message("must be after the reading on {day}", day=period.previous_reading)
        raise Problem.at(f"{prefix}supply_end", detail)
    try:
        obligation = obligation_date(terms, period, end)
        due, clause = due_date(terms, period, obligation, debt.payment)
    except Problem as problem:
        error = problem.errors[0]
        raise Problem.at(prefix + error.field, error.detail, problem.code) from None
    if due is None:
        detail = message(
            "is left open by the terms ({clause}); give it in place of period", clause=terms.payment.clause
        )
        if ways := [rule.payment for rule in terms.payment.due if rule.payment]:
            detail = message(
                "is left open by the terms ({clause}); give it in place of period, "
                "or give payment as one of {ways}",
                clause=terms.payment.clause,
                ways=", ".join(ways),
            )
        raise Problem.at(f"{prefix}due_date", detail)
    return obligation, due, clause


def _by_year(span: Span, leap_year_days: int) -> Iterator[tuple[Span, int]]:
    """Splits the days at each New Year where the divisor may change, and gives each part its divisor."""
    if leap_year_days == _COMMON_YEAR:
        yield span, _COMMON_YEAR
        return
    for number in range(span.start.year, span.last_day.year + 1):
        year = Span(date(number, 1, 1), date(number + 1, 1, 1))
        yield span.overlap(year), year.days
