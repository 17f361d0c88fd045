"""A run as CSV that Japanese Excel opens rightly: one line a row, billed or not."""

import csv
from collections.abc import Iterable
from typing import TextIO, TypeAlias

from yakkan.billing.history import HISTORY_NOTES, StoredBill
from yakkan.billing.job import grouped
from yakkan.billing.result import JobResult
from yakkan.billing.runs import RowOutcome
from yakkan.platform.spreadsheets.csv_cells import as_text

Cell: TypeAlias = str | int | None

HEADINGS = (
    *("行", "結果", "理由・注記", "供給地点特定番号", "お客さま番号", "お客さま名"),
    *("請求番号", "版", "約款", "プラン", "請求月", "使用開始日", "使用終了日", "使用量(kWh)"),
    *("電気料金", "うち再エネ賦課金", "手数料", "精算額・利息等", "請求金額", "うち消費税", "消費税対象外"),
    *("支払期日", "訂正差額"),
)
OUTCOMES = {"billed": "請求", "already_billed": "請求済み", "rejected": "エラー", "waiting": "単価待ち"}


def write_csv(rows: Iterable[RowOutcome], out: TextIO) -> None:
    """Writes the headings and the rows to `out`, which is UTF-8 and opened with `newline=""`."""
    out.write("\ufeff")
    writer = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(HEADINGS)
    for each in rows:
        row, result, stored = each
        cells = [
            row,
            OUTCOMES[result.outcome],
            as_text(_remark(result, stored)),
            result.supply_point and grouped(result.supply_point),
            as_text(stored.job.get("customer_number") if stored else None),
            as_text(each.name),
            *(_bill_cells(stored, result) if stored else ()),
        ]
        writer.writerow(cells + [None] * (len(HEADINGS) - len(cells)))


def _remark(result: JobResult, stored: StoredBill | None) -> str | None:
    if stored and result.outcome == "billed":
        remarks = [HISTORY_NOTES[code] for code in result.notes if code in HISTORY_NOTES]
        if replaced := stored.entry.replaces:
            remarks.insert(
                0,
                f"請求番号 {replaced} の訂正です（{stored.job['correction']}）。請求金額は訂正後の全額です。",
            )
        return " ".join([*remarks, *(note.text for note in stored.bill.notes)])
    return f"{result.code}: {result.detail}" if result.code else result.detail


def _bill_cells(stored: StoredBill, result: JobResult) -> list[Cell]:
    bill, invoice = stored.bill, stored.invoice
    return [
        stored.entry.number,
        stored.entry.revision,
        bill.terms,
        as_text(bill.plan_name),
        f"{bill.bill_month.japanese}分",
        str(bill.billed.first_day),
        str(bill.billed.last_day),
        *(bill.kwh, bill.charge, bill.levy, bill.fees),
        invoice.total - bill.total,
        *(invoice.total, invoice.tax, invoice.untaxed),
        str(bill.due_date) if bill.due_date else None,
        result.difference,
    ]
