"""Applies payments to bills, oldest first, and states the interest line by line."""

from collections.abc import Sequence
from typing import Any

from yakkan.core.exact import number_text, round_down
from yakkan.core.money import SEN_PER_YEN, yen_text
from yakkan.core.problems import Problem
from yakkan.interest.overdue_bill import Account, Stretch
from yakkan.interest.request import InterestRequest

Document = dict[str, Any]

_ROUNDINGS = {"down": "切り捨て", "half_up": "四捨五入", "up": "切り上げ"}


def interest_statement(request: InterestRequest, accounts: Sequence[Account]) -> Document:
    """`accounts` are the request's bills, in its order."""
    overpaid = _apply_payments(request, sorted(accounts, key=lambda account: account.due))
    bills: list[Document] = []
    lines: list[Document] = []
    for index, account in enumerate(accounts):
        bill, its_lines = _state(account)
        bills.append(bill)
        lines += ({"bill": index, **line} for line in its_lines)
    sums = {
        name: sum(bill[name] for bill in bills)
        for name in ("days", "principal", "interest", "fees", "unpaid")
    }
    newest = max(accounts, key=lambda account: account.due)
    clauses = [account.rule.clause for account in accounts] if request.bills else [bills[0]["clause"]]
    if len(accounts) > 1 and request.payments and newest.rule.oldest_first:
        clauses.append(newest.rule.oldest_first.clause)
    return {
        **newest.terms.citation(),
        **sums,
        "total": sums["interest"] + sums["fees"],
        "overpaid": overpaid,
        "due_date": bills[0]["due_date"] if len(bills) == 1 else None,
        "clause": "、".join(dict.fromkeys(clauses)),
        "working": " + ".join(str(b["interest"]) for b in bills) if len(bills) > 1 else bills[0]["working"],
        "bills": bills,
        "lines": lines,
    }


def _apply_payments(request: InterestRequest, oldest_first: Sequence[Account]) -> int:
    """Returns what was paid beyond the charges."""
    last_day, overpaid = request.paid_on or request.as_of, 0
    for index, payment in sorted(enumerate(request.payments), key=lambda pair: pair[1].on):
        if last_day and payment.on > last_day:
            name = "paid_on" if request.paid_on else "as_of"
            raise Problem.at(f"payments[{index}].on", f"must not be after {name}, {last_day}")
        rest = payment.amount
        for account in oldest_first:
            rest = account.pay(payment.on, rest)
        overpaid += rest
    if last_day is None:
        if not request.payments or any(account.balance for account in oldest_first):
            raise Problem.at("paid_on", "is required unless payments cover every bill; or give as_of")
        return overpaid
    for account in oldest_first:
        account.run_to(last_day)
        if request.paid_on:
            account.balance = 0
    return overpaid


def _state(account: Account) -> tuple[Document, list[Document]]:
    rule, stretches = account.rule, account.stretches()
    exact = sum(stretch.interest for stretch in stretches)
    interest = account.rounded(exact)
    lines = [_stretch_line(account, stretch) for stretch in stretches]
    rounding = f"{number_text(exact, 2)} → {interest}（1円未満{_ROUNDINGS[rule.rounding]}）"
    if account.exemption:
        clause, working = account.exemption
    elif stretches:
        clause, working = rule.clause, f"{' + '.join(line['working'] for line in lines)} = {rounding}"
    else:
        clause, working = rule.clause, "利息の対象となる日数がありません"
    if cut := interest * SEN_PER_YEN - sum(round_down(s.interest * SEN_PER_YEN) for s in stretches):
        lines.append(_line("rounding", "端数処理", cut, rule.clause, rounding))
    fees, fee, notices = 0, rule.notice_fee, account.debt.notices
    if fee and notices:
        each = fee.yen(account.terms.tax_percent)
        fees = notices * each
        lines.append(
            _line("notice_fee", fee.label, fees * SEN_PER_YEN, fee.clause, f"{notices}通 × {each}（税込）")
        )
    return {
        "id": account.debt.id,
        "terms_version": account.terms.effective.isoformat(),
        "due_date": account.due.isoformat(),
        "due_date_clause": account.due_clause,
        "days": sum(stretch.span.days for stretch in stretches),
        "principal": account.principal,
        "principal_working": account.principal_working,
        "interest": interest,
        "fees": fees,
        "unpaid": account.balance,
        "clause": clause,
        "working": working,
    }, lines


def _stretch_line(account: Account, stretch: Stretch) -> Document:
    span, rule = stretch.span, account.rule
    principal = str(account.principal)
    if stretch.balance < account.charge:
        whole = account.principal == account.charge
        principal = str(stretch.balance) if whole else f"{principal} × {stretch.balance}/{account.charge}"
    working = f"{principal} × {number_text(rule.percent)}% × {span.days}日/{stretch.year_days}日"
    label = f"延滞利息（{span.start}〜{span.last_day}）"
    return {
        **_line("interest", label, round_down(stretch.interest * SEN_PER_YEN), rule.clause, working),
        "first_day": span.start.isoformat(),
        "last_day": span.last_day.isoformat(),
        "days": span.days,
        "balance": stretch.balance,
    }


def _line(code: str, label: str, sen: int, clause: str, working: str) -> Document:
    return {"code": code, "label": label, "amount": yen_text(sen), "clause": clause, "working": working}
