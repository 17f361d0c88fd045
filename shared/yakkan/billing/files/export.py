"""A run as CSV that Japanese Excel opens rightly: one line a row, billed or not."""

import csv
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import TextIO, TypeAlias

from yakkan.billing.history import DOUBTS, StoredBill
from yakkan.billing.job import grouped
from yakkan.billing.runs import Place, Result
from yakkan.core.calendar import Month
from yakkan.platform.spreadsheets.csv_cells import as_text

Cell: TypeAlias = str | int | None
Rows: TypeAlias = Iterable[tuple[Place, Result, StoredBill | None]]

HEADINGS = (
    *("行", "結果", "理由・注記", "供給地点特定番号", "お客さま番号", "お客さま名"),
    *("請求番号", "版", "約款", "プラン", "請求月", "使用開始日", "使用終了日", "使用量(kWh)"),
    *("電気料金", "うち再エネ賦課金", "手数料", "精算額・利息等", "請求金額", "うち消費税", "消費税対象外"),
    *("支払期日", "訂正差額"),
)
OUTCOMES = {"billed": "請求", "already_billed": "請求済み", "rejected": "エラー", "waiting": "単価待ち"}


def once_each(rows: Rows) -> Iterator[tuple[Place, Result, StoredBill | None]]:
    """Two rows may be the same bill. Only the first keeps it, so that a column adds up to what is owed."""
    with closing(sqlite3.connect("")) as seen:  # On disk, however long the run is.
        seen.execute("CREATE TABLE seen (bill TEXT PRIMARY KEY, row INTEGER) WITHOUT ROWID")
        for place, result, stored in rows:
            key = f"{result.supply_point}-{result.number}"
            if (
                stored
                and not seen.execute("INSERT OR IGNORE INTO seen VALUES (?, ?)", (key, place.row)).rowcount
            ):
                [first] = seen.execute("SELECT row FROM seen WHERE bill = ?", (key,)).fetchone()
                yield place, result._replace(detail=f"the same bill as row {first}"), None
            else:
                yield place, result, stored


def write_csv(rows: Rows, out: TextIO) -> None:
    """`out` is UTF-8, opened with `newline=""`."""
    out.write("\ufeff")
    writer = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(HEADINGS)
    for place, result, stored in once_each(rows):
        job = stored.job if stored else {"name": result.name}
        cells = [
            place.row,
            OUTCOMES[result.outcome],
            as_text(_remark(result, stored)),
            result.supply_point and grouped(result.supply_point),
            as_text(job.get("customer_number")),
            as_text(job.get("name")),
            *(_bill_cells(stored, result) if stored else ()),
        ]
        writer.writerow(cells + [None] * (len(HEADINGS) - len(cells)))


def _remark(result: Result, stored: StoredBill | None) -> str | None:
    if stored and result.outcome == "billed":
        remarks = [DOUBTS[code] for code in (result.detail or "").split() if code in DOUBTS]
        if replaced := stored.entry.replaces:
            remarks.insert(
                0,
                f"請求番号 {replaced} の訂正です（{stored.job['correction']}）。請求金額は訂正後の全額です。",
            )
        return " ".join([*remarks, *(note["text"] for note in stored.bill["notes"])])
    return f"{result.code}: {result.detail}" if result.code else result.detail


def _bill_cells(stored: StoredBill, result: Result) -> list[Cell]:
    bill, owed, month = stored.bill, stored.invoice, Month(stored.bill["bill_month"])
    return [
        stored.entry.number,
        stored.entry.revision,
        bill["terms"],
        as_text(bill["plan_name"]),
        f"{month.japanese}分",
        bill["billed"]["first_day"],
        bill["billed"]["last_day"],
        *(bill[name] for name in ("kwh", "charge", "levy", "fees")),
        owed["total"] - bill["total"],
        *(owed[name] for name in ("total", "tax", "untaxed")),
        bill["due_date"],
        result.difference,
    ]
