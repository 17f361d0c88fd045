"""Writes the same readings in each layout that users bring."""

import csv
import io
import zipfile
from datetime import datetime, time, timedelta
from decimal import Decimal

from openpyxl import Workbook

HALF_HOUR = timedelta(minutes=30)


def readings(first, days):
    """Each day's 48 values. They differ by slot and by day, so that any shift changes a bill."""
    return {
        first + timedelta(offset): [Decimal((offset * 7 + slot * slot) % 97) / 100 for slot in range(48)]
        for offset in range(days)
    }


def clock(slot):
    return f"{slot // 2}:{slot % 2 * 30:02}"


def slots(days):
    return [(day, slot, kwh) for day, values in days.items() for slot, kwh in enumerate(values)]


def moment(day, slot):
    return datetime.combine(day, time()) + HALF_HOUR * slot


def timestamps(days):
    return [["start", "kwh"], *([moment(day, slot), kwh] for day, slot, kwh in slots(days))]


def end_timestamps(days):
    return [["日時", "使用量(kWh)"], *([moment(day, slot + 1), kwh] for day, slot, kwh in slots(days))]


def dates_and_times(days):
    rows = ([day, moment(day, slot).time(), 1, kwh] for day, slot, kwh in slots(days))
    return [["Date", "Time", "PV (kWh)", "Usage (kWh)"], *rows]


def dates_and_end_times(days):
    return [["日付", "時刻", "使用電力量"], *([day, clock(slot + 1), kwh] for day, slot, kwh in slots(days))]


def dates_and_slots(days):
    return [["年月日", "コマ", "電力量"], *([day, slot + 1, kwh] for day, slot, kwh in slots(days))]


def hokuriku(days):
    header = ["年月日", *(f"{clock(s)}-{clock(s + 1)}" for s in range(48)), "合計使用量", "≪夏季昼間≫"]
    rows = ([day, *values, sum(values), 0] for day, values in days.items())
    return [["30分ごとの使用量"], ["ご契約名義", "例: 戸建て"], [], header, *rows]


def tohoku(days):
    header = ["日付", *(f"{clock(s)}～{clock(s + 1)}" for s in range(48))]
    return [header, *([day, *values] for day, values in days.items())]


def kansai(days):
    hours = {day: [values[s] + values[s + 1] for s in range(0, 48, 2)] for day, values in days.items()}
    first, last = (f"{day.year}年{day.month}月{day.day}日" for day in (min(days), max(days)))
    return [
        [f"データ抽出対象期間：{first} ～ {last}"],
        ["", "1時間ごとの内訳"],
        ["", *(f"{hour}-{hour + 1}時" for hour in range(24))],
        ["抽出期間合計", *map(sum, zip(*hours.values(), strict=True))],
        *([f" {day:%m/%d}", *values] for day, values in reversed(hours.items())),
    ]


HALF_HOURLY = [
    timestamps,
    end_timestamps,
    dates_and_times,
    dates_and_end_times,
    dates_and_slots,
    hokuriku,
    tohoku,
]


def as_csv(rows, encoding="utf-8", delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(rows, *, title="Sheet", merged=(), formats=None, **other_sheets):
    """`formats` gives a number format for each column letter."""
    book = Workbook()
    for row in rows:
        book.active.append(row)
    book.active.title = title
    for letter, pattern in (formats or {}).items():
        for cell in book.active[letter]:
            cell.number_format = pattern
    for cells in merged:
        book.active.merge_cells(cells)
    for name, other_rows in other_sheets.items():
        sheet = book.create_sheet(name, 0)
        for row in other_rows:
            sheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def edited(book, part, change):
    """The workbook with one part's XML changed, for what openpyxl cannot write."""
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(book)) as parts,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        for name in parts.namelist():
            copy.writestr(name, change(parts.read(name)) if name.endswith(part) else parts.read(name))
    return packed.getvalue()
