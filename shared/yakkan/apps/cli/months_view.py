"""Many months' bills as one table."""

from collections.abc import Sequence

from yakkan.apps.cli.columns import columns, display_width
from yakkan.core.exact import number_text, with_commas
from yakkan.pricing.exact_bill import ExactBill

_HEADINGS = (
    "月分",
    "期間",
    "使用量(kWh)",
    "最大需要(kW)",
    "契約電力(kW)",
    "賦課金(円)",
    "ご請求金額(円)",
    "うち消費税(円)",
)
_DEMAND_COLUMNS = slice(3, 5)


def months_text(bills: Sequence[ExactBill]) -> str:
    """Lays out the bills with a row each, their totals and their notes."""
    kwh, levy, total, tax = (
        f"{sum(getattr(b, name) for b in bills):,}" for name in ("kwh", "levy", "total", "tax")
    )
    rows = [[*_HEADINGS], *map(_row, bills), ["合計", f"{len(bills)}か月", kwh, "", "", levy, total, tax]]
    if not any(bill.demand for bill in bills):
        for row in rows:
            del row[_DEMAND_COLUMNS]
    heading, *lines, totals = columns(rows, right=range(2, len(rows[0])))
    rule = "-" * display_width(heading)
    plans = " → ".join(dict.fromkeys(bill.terms.plans[bill.plan].name for bill in bills))
    return "\n".join(
        [f"{bills[0].terms.retailer}  {plans}", "", heading, rule, *lines, rule, totals, *_notes(bills)]
    )


def _row(bill: ExactBill) -> list[str]:
    demand = bill.demand
    return [
        bill.bill_month,
        f"{bill.billed.start}〜{bill.billed.last_day}",
        f"{bill.kwh:,}",
        f"{demand.max_kw:,}" if demand else "",
        with_commas(number_text(demand.contract_kw)) if demand else "",
        *(f"{yen:,}" for yen in (bill.levy, bill.total, bill.tax)),
    ]


def _notes(bills: Sequence[ExactBill]) -> list[str]:
    months: dict[str, list[str]] = {}
    for bill in bills:
        for note in bill.notes:
            months.setdefault(note.text, []).append(bill.bill_month)
    return [
        f"※ {'各月' if len(found) == len(bills) else '、'.join(found)}: {text}"
        for text, found in months.items()
    ]
