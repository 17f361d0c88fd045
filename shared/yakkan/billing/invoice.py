"""What a customer is asked to pay: a bill, the amounts that ride on it, and tax once for each rate."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from yakkan.billing.job import Extra
from yakkan.billing.result import Invoice, InvoiceLine, LineChange, TaxedAmount
from yakkan.core.exact import Exact, number_text, percent_of, read_number, round_down
from yakkan.core.money import NO_SEN, Sen, Yen, read_yen, tax_within, to_sen, yen_text
from yakkan.core.records import Line
from yakkan.pricing.result import Bill

UNTAXED = "none"

# Totals with tax, by the tax rate in per cent, or UNTAXED.
Amounts = Mapping[str, Yen]

_LABELS = {"difference": "過去のご請求の精算額", "late_interest": "延滞利息", "fee": "手数料"}


class ExtraLine(NamedTuple):
    """An amount that rides on a bill. `rate` is a key of `Amounts`."""

    code: str
    label: str
    yen: Yen
    rate: str
    clause: str
    working: str

    def shown(self) -> InvoiceLine:
        return InvoiceLine(
            code=self.code,
            label=self.label,
            amount=yen_text(to_sen(self.yen)),
            clause=self.clause,
            working=self.working,
            tax_percent=None if self.rate == UNTAXED else self.rate,
        )


def invoice_of(
    bill_total: Yen, tax_percent: Exact, carried: Sequence[ExtraLine], extras: Sequence[Extra]
) -> Invoice:
    """Adds carried differences and a job's extras to a bill.

    A qualified invoice rounds tax once for each rate, so the lines' own taxes are never summed.
    """
    lines = [*carried, *(_extra_line(extra, tax_percent) for extra in extras)]
    amounts = {number_text(tax_percent): bill_total}
    for line in lines:
        amounts[line.rate] = Yen(amounts.get(line.rate, 0) + line.yen)
    untaxed = amounts.pop(UNTAXED, Yen(0))
    taxed = tuple(
        TaxedAmount(tax_percent=rate, total=yen, tax=tax_within(yen, read_number(rate)))
        for rate, yen in amounts.items()
    )
    return Invoice(
        lines=tuple(line.shown() for line in lines),
        taxed=taxed,
        untaxed=untaxed,
        total=Yen(sum(amounts.values()) + untaxed),
        tax=Yen(sum(each.tax for each in taxed)),
    )


def _extra_line(extra: Extra, tax_percent: Exact) -> ExtraLine:
    yen, rate, working = extra.amount, number_text(tax_percent), "税込"
    if extra.kind == "late_interest" or extra.tax == "none":
        rate, working = UNTAXED, "消費税の対象外"
    elif extra.tax == "added":
        yen, working = Yen(round_down(yen + percent_of(yen, tax_percent))), f"{yen} + 消費税{rate}%"
    return ExtraLine(extra.kind, extra.label or _LABELS[extra.kind], yen, rate, extra.clause or "", working)


def withdrawn(bill: Bill, invoice: Invoice) -> Invoice:
    """Gives the invoice of a cancellation: one line takes back the bill, and nothing rides on it."""
    line = ExtraLine("cancellation", "ご請求の取消", Yen(-bill.total), invoice.taxed[0].tax_percent, "", "")
    return Invoice(lines=(line.shown(),), taxed=(), untaxed=Yen(0), total=Yen(0), tax=Yen(0))


def amounts_of(invoice: Invoice) -> Amounts:
    """Gives an invoice's totals by rate of tax."""
    taxed = {each.tax_percent: each.total for each in invoice.taxed}
    return taxed | ({UNTAXED: invoice.untaxed} if invoice.untaxed else {})


def figures_of(bill: Bill, invoice: Invoice) -> dict[str, Any]:
    """Gives what a bill states, without the wording, which a later release may improve.

    A digest of this is stored, so each figure is named here, and a new field of a result stays out.
    """
    days = bill.billed
    return {
        "billed": {"first_day": str(days.first_day), "last_day": str(days.last_day), "days": days.days},
        "kwh": bill.kwh,
        "levy": bill.levy,
        "charge": bill.charge,
        "fees": bill.fees,
        "total": bill.total,
        "tax": bill.tax,
        "due_date": bill.due_date and str(bill.due_date),
        "lines": [(line.code, line.amount) for line in (*bill.lines, *invoice.lines)],
        "invoice": {
            "taxed": [{"tax_percent": t.tax_percent, "total": t.total, "tax": t.tax} for t in invoice.taxed],
            "untaxed": invoice.untaxed,
            "total": invoice.total,
            "tax": invoice.tax,
        },
    }


def difference_lines(label: str, before: Amounts, after: Amounts) -> list[ExtraLine]:
    """Gives what a correction changed, each part at the tax rate that it first bore."""
    pairs = {rate: (before.get(rate, 0), after.get(rate, 0)) for rate in (*after, *before)}
    return [
        ExtraLine("difference", label, Yen(new - old), rate, "", f"訂正後 {new} − 訂正前 {old}")
        for rate, (old, new) in pairs.items()
        if new != old
    ]


def line_changes(before: Iterable[Line], after: Iterable[Line]) -> tuple[LineChange, ...]:
    """Gives each line whose amount differs. One that a revision lacks counts as zero there."""
    old, new = _by_name(before), _by_name(after)
    names = (*max(new, old, key=len), *new, *old)
    pairs = {name: (old.get(name, NO_SEN), new.get(name, NO_SEN)) for name in names}
    return tuple(
        LineChange(
            code=code, label=label, before=yen_text(was), after=yen_text(now), difference=yen_text(now - was)
        )
        for (code, label), (was, now) in pairs.items()
        if now != was
    )


def _by_name(lines: Iterable[Line]) -> dict[tuple[str, str], Sen]:
    amounts: dict[tuple[str, str], Sen] = {}
    for line in lines:
        name = line.code, line.label
        amounts[name] = amounts.get(name, NO_SEN) + read_yen(line.amount)
    return amounts
