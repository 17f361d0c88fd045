"""Entries and a book for the customers' tests."""

import csv
import json
from datetime import UTC, date, datetime
from itertools import pairwise

from tests.support.in_process import yakkan
from yakkan.customers.store import StoredCustomers
from yakkan.metering.readings.reading import Reading
from yakkan.metering.store import StoredReadings
from yakkan.platform.storage.sqlite import open_book_file


def _entry(area, terms, plan, start, **fields):
    point = f"{area:02}{1:020}"
    holder = {"customer_number": "1", "name": "例田 花子", "supply_point": point}
    return holder | {"terms": terms, "plan": plan, "supply_start": start} | fields


ENEONE = _entry(5, "eneone-hokuriku", "b", "2025-01-10", amperes=30, payment="direct_debit")
TELEMARKER = _entry(4, "telemarker-chubu", "b", "2025-01-10", amperes=30, has_supply=True)
WAKAYAMA = _entry(6, "wakayama", "shop-b", "2025-01-10", kva=10)
EURUS = _entry(3, "eurus", "high", "2025-01-01", kw=600, reading_day=1) | {
    "prices": {"base": "1650", "peak": "24", "day_summer": "22", "day_other": "21", "night": "15"}
}


def lacking(entry, *names):
    return {name: value for name, value in entry.items() if name not in names}


def another_point(entry, number=2):
    return entry | {"supply_point": f"{entry['supply_point'][:2]}{number:020}"}


class CustomersBook:
    """A book in a folder, worked through the commands."""

    def __init__(self, folder):
        self.folder, self.path = folder, folder / "book.db"

    def run(self, *arguments):
        return yakkan(*arguments, "--book", self.path)

    def add(self, *entries, options=()):
        """Adds JSON Lines, and gives each row's outcome."""
        file = self.folder / "entries.jsonl"
        file.write_text("".join(f"{json.dumps(each)}\n" for each in entries))
        return self._add(file, options)

    def add_table(self, *rows, options=()):
        file = self.folder / "entries.csv"
        with file.open("w", encoding="utf-8", newline="") as stream:
            writer = csv.DictWriter(stream, list(dict.fromkeys(name for row in rows for name in row)))
            writer.writeheader()
            writer.writerows(rows)
        return self._add(file, options)

    def _add(self, file, options):
        ran = self.run("customers", "add", file, "--json", *options)
        rows = ran.rows()
        assert rows, ran.err
        assert ran.code == any(row["outcome"] == "rejected" for row in rows)
        return rows

    def store(self, *entries, options=()):
        """Adds entries that must all be stored, and gives the last outcome."""
        rows = self.add(*entries, options=options)
        assert [row["outcome"] for row in rows] == ["stored"] * len(entries), rows
        return rows[-1]

    def refuse(self, entry, code):
        """Adds an entry that must be refused with that code, and gives the problem's detail."""
        [row] = self.add(entry)
        assert row["code"] == code, row
        return row["problem"]["detail"]

    def withdraw(self, entry, what, day, *options):
        holder = entry["customer_number"], entry["supply_point"]
        return self.run("customers", "withdraw", *holder, what, day, "--reason", "誤入力", *options)

    def contracts(self, entry):
        with open_book_file(self.path) as table:
            return StoredCustomers(table).contracts_at(entry["supply_point"])

    def read(self, entry, *days, kwh=300):
        """Stores a reading from each of those days to the next."""
        with open_book_file(self.path, create=True) as table:
            store, point = StoredReadings(table), entry["supply_point"]
            for start, end in pairwise(days):
                number = len(store.readings_at(point).readings) + 1
                period = {"from": start, "until": end, "previous_reading": start, "reading": end}
                made = {"source": {"kind": "request"}, "stored_by": "test", "stored_at": datetime.now(UTC)}
                reading = {"supply_point": point, "number": number, "kwh": kwh} | period | made
                assert store.append(Reading.model_validate(reading), {})


def day(text):
    return date.fromisoformat(text)
