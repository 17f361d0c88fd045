"""A made-up retailer's contracts, readings and months, through the command line."""

import csv
import json
from datetime import date

from tests.support.grid_messages import flat, message_name, message_xml, point_xml
from tests.support.in_process import yakkan

TOKYO, CHUBU, HOKURIKU, KANSAI = (f"{area:02}{8100:020}" for area in (3, 4, 5, 6))
# 900 yen a month, and 30 a kWh. The levy is 3.98, and November to January have no subsidy.
FLAT = {"terms": "qenest", "plan": "standard", "prices": {"base": 900, "tiers": [{"price": 30}]}}
FACTORY = {
    "terms": "eurus",
    "plan": "high",
    "payment": "transfer",
    "reading_day": 1,
    "prices": {"base": 1000, "peak": 10, "day_summer": 10, "day_other": 10, "night": 10},
    "power_factor": 85,
}


def contract(number, supply_point=TOKYO, start="2024-01-01", of=FLAT, **more):
    entry = {"customer_number": number, "name": f"例{number}", "supply_point": supply_point}
    return entry | {"supply_start": start} | of | more


def reading(previous, day, kwh, supply_point=TOKYO, **more):
    return {"supply_point": supply_point, "previous_reading": previous, "reading": day, "kwh": kwh} | more


def job(kwh=100, period=("2025-10-10", "2025-11-10"), supply_point=TOKYO, plan="standard", **more):
    request = {"terms": "qenest", "plan": plan, "contract": {"prices": FLAT["prices"]}, "usage": {"kwh": kwh}}
    request["period"] = dict(zip(("previous_reading", "reading"), period, strict=True))
    return {"format": 1, "supply_point": supply_point, "request": request, "name": "手入力"} | more


def told(rows):
    """Each row's customer, with its code or else its outcome."""
    return [(row["customer_number"], row["code"] or row["outcome"]) for row in rows]


class Retailer:
    """`where` are the options that name its book. With none, the environment names a stack."""

    def __init__(self, folder, *where):
        self.folder, self.where = folder, where

    def __call__(self, *arguments):
        return yakkan(*arguments, *self.where)

    def must(self, *arguments):
        done = self(*arguments)
        assert done.code == 0, done.out + done.err
        return done

    def file(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return self.folder / name

    def lines(self, *documents):
        return self.file("lines.jsonl", "\n".join(map(json.dumps, documents)))

    def settle(self, text):
        self.must("settings", "set", self.file("settings.yaml", text))

    def sign(self, *entries, correct=None):
        self.must("customers", "add", self.lines(*entries), *_correct(correct))

    def read(self, *rows, correct=None):
        with open(self.folder / "readings.csv", "w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, dict.fromkeys(name for row in rows for name in row))
            writer.writeheader()
            writer.writerows(rows)
        self.must("readings", "add", self.folder / "readings.csv", *_correct(correct))

    def from_grid(self, first, day, kwh="0.5", supply_point=TOKYO, revision=0, peak=None):
        """Stores the grid's message for those days. Every half hour is the same, but for one `peak`."""
        first, day = date.fromisoformat(first), date.fromisoformat(day)
        days = flat(first, (day - first).days, kwh)
        days[first][0] = peak or kwh
        text = message_xml(point_xml(supply_point, days))
        self.must("readings", "add", self.file(message_name(day, revision), text))

    def month(self, month, *options, on=None):
        done = self("bill", "--month", month, "--on", on or f"{month}-15", "--json", *options)
        assert done.code in (0, 1), done.err
        return done.rows()

    def totals(self, month, *options, on=None):
        return [row["code"] or row["invoice"]["total"] for row in self.month(month, *options, on=on)]

    def shown(self, supply_point=TOKYO, *options):
        return self.must("bills", "show", supply_point, "--json", *options).rows()[0]


def _correct(reason):
    return ("--correct", reason) if reason else ()


def with_book(folder):
    return Retailer(folder, "--book", folder / "book.db")
