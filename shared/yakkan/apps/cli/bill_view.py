"""A bill as a person reads it."""

from yakkan.apps.cli.columns import columns, display_width
from yakkan.core.exact import with_commas
from yakkan.pricing.result import Bill


def bill_text(bill: Bill) -> str:
    """Lays a bill out in Japanese, with the clause and the working of each line."""
    billed, demand = bill.billed, bill.demand
    title = f"{bill.bill_month.japanese}分（約款 {bill.terms_version} 版）"
    usage = f"{billed.first_day}〜{billed.last_day}（{billed.days}日間）  {bill.kwh:,} kWh"
    if demand:
        usage += f"  最大需要電力 {demand.max_kw:,} kW  契約電力 {with_commas(str(demand.contract_kw))} kW"
    heading, *lines, total, tax = columns(
        [
            ("項目", "金額（円）", "根拠", "計算"),
            *((line.label, with_commas(line.amount), line.clause, line.working) for line in bill.lines),
            ("ご請求金額", f"{bill.total:,}   ", "", ""),
            ("うち消費税等相当額", f"{bill.tax:,}   ", "", ""),
        ],
        right=[1],
    )
    rule = "-" * max(map(display_width, [heading, *lines]))
    return "\n".join(
        [
            f"{bill.retailer}  {bill.plan_name}  {title}",
            usage,
            "",
            heading,
            rule,
            *lines,
            rule,
            total,
            tax,
            *([f"お支払期日 {bill.due_date}（{bill.due_date_clause}）"] if bill.due_date else []),
            *(f"※ {note.text}" for note in bill.notes),
        ]
    )
