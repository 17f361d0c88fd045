"""Generated years of ordinary customers of every retailer raise no check."""

from datetime import date, timedelta
from itertools import pairwise
from random import Random

import pytest

from tests.support.books import jobs_file
from tests.support.checked_jobs import FACTORY_PRICES, job
from tests.support.in_process import yakkan
from yakkan.core.calendar import Month
from yakkan.rates.files.folder import Folder

# Use a day by calendar month, against a mild month's.
SEASON = (2.4, 2.3, 1.8, 1.3, 1.0, 1.0, 1.5, 2.1, 1.7, 1.1, 1.2, 1.9)
TIERS = {"base": 1100, "tiers": [{"price": "27.50"}]}
# The area's digits, kWh a day in a mild month, the contract, and the size that it may change to.
KINDS = {
    ("eneone-hokuriku", "b"): ("05", 8, {"amperes": 30}, {"amperes": 50}),
    ("eneone-hokuriku", "c"): ("05", 30, {"kva": 10}, {"kva": 12}),
    ("eneone-hokuriku", "power"): ("05", 20, {"kw": 8}, {"kw": 6}),
    ("telemarker-chubu", "b"): ("04", 12, {"amperes": 40}, {"amperes": 60}),
    ("telemarker-chubu", "power"): ("04", 40, {"kw": 15}, {"kw": 20}),
    ("wakayama", "house-a"): ("06", 10, {}, None),
    ("wakayama", "shop-b"): ("06", 25, {"kva": 8}, {"kva": 10}),
    ("qenest", "standard"): ("03", 9, {"prices": TIERS}, None),
    ("qenest", "kt"): ("09", 9, {"prices": TIERS}, None),
    ("eurus", "high"): ("03", 1500, {"area": "tokyo", "prices": FACTORY_PRICES}, None),
    ("eurus", "extra-high"): (
        "03",
        20000,
        {"area": "tokyo", "prices": FACTORY_PRICES, "kw": 4000},
        {"kw": 4500},
    ),
}
FOLDER = Folder.bundled()


def reading_days(random, terms):
    """Fourteen, near one day of each month, so that a period has 27 to 35 days."""
    nominal = 1 if terms == "eurus" else random.randint(4, 24)
    while True:
        days = [date(2025 + month // 12, month % 12 + 1, nominal) for month in range(8, 22)]
        days = [day + timedelta(0 if terms == "eurus" else random.randint(-2, 2)) for day in days]
        if all(27 <= (end - start).days <= 35 for start, end in pairwise(days)):
            return days


def usage_of(terms, kwh, days):
    if terms != "eurus":
        return {"kwh": kwh, "power_factor": 90}
    half_hour = max(kwh // (days * 48), 1)
    return {
        "half_hours": [half_hour * (2 if 16 <= slot < 36 else 1) for slot in range(48)] * days,
        "power_factor": 97,
    }


def made_up_units(terms, plan, previous, reading):
    """Gives 1 yen for each unit price that is not published."""
    used, billed = Month.of(previous), Month.of(reading)
    needed = {
        "wakayama": {"procurement": ("wakayama.procurement", billed)},
        "eurus": {"fuel": (f"eurus.fuel.tokyo.{plan}", used)},
        "telemarker-chubu": {
            "fuel": ("telemarker-chubu.fuel", billed),
            "market_average": ("telemarker-chubu.market_average", used),
        },
    }
    return {name: 1 for name, key in needed.get(terms, {}).items() if not FOLDER.rate(*key)}


def year_at(point, terms, plan, random):
    """One tenant moves in, changes size and leaves. The next comes on that day or soon after, and stays."""
    digits, mild, opening, new_size = KINDS[terms, plan]
    readings, index = reading_days(random, terms), random.randint(0, 9000)
    moved_in, changed, left = (readings[at] + timedelta(random.randint(0, 26)) for at in (0, 3, 7))
    changed = readings[3] if terms == "eneone-hokuriku" else changed
    tenants = [("A", moved_in, left, 1), ("B", left + timedelta(random.choice([0, 0, 9])), date.max, 1.4)]
    for name, since, until, scale in tenants:
        contract, history = {"amperes": None} | opening, []
        for previous, reading in pairwise(readings):
            start, end = max(previous, since), min(reading, until)
            if start >= end:
                continue
            days, stated = (end - start).days, dict(contract)
            kwh = int(mild * scale * days * SEASON[start.month - 1] * random.uniform(0.9, 1.1))
            usage = usage_of(terms, kwh, days)
            stated |= {"supply_start": str(since)} if start == since or point % 2 else {}
            stated |= {"supply_end": str(until)} if end == until else {}
            if new_size and start <= changed < end:
                stated["changes"], contract = [{"from": str(changed), **new_size}], contract | new_size
            if plan == "high":
                stated["demand_history"], history = history, [*history, 2 * max(usage["half_hours"])][-11:]
            if terms == "telemarker-chubu":
                stated["due_date"] = str(Month.of(until if until <= reading else reading).plus(1).day(20))
            units, period = made_up_units(terms, plan, previous, reading), (str(previous), str(reading))
            row = job(
                period, terms=terms, plan=plan, customer=f"{point}{name}", usage=usage, units=units, **stated
            )
            meter = {"meter": {"previous_index": index, "index": index + kwh}} if "kwh" in usage else {}
            index += kwh
            yield row | meter | {"supply_point": f"{digits}{point:020}"}


@pytest.fixture(scope="module")
def jobs():
    random = Random(13)
    return [row for point, kind in enumerate([*KINDS] * 2) for row in year_at(point, *kind, random)]


def raised(folder, jobs, *flags):
    rows = yakkan(
        "bill", jobs_file(folder, *jobs), "--book", folder / "b.db", "--strict", "--json", *flags
    ).rows()
    assert len(rows) == len(jobs)
    return [(row["supply_point"], row["detail"]) for row in rows if row["outcome"] != "billed"]


def test_a_shuffled_year_in_one_file(tmp_path, jobs):
    assert raised(tmp_path, Random(1).sample(jobs, len(jobs))) == []


@pytest.mark.parametrize("months", [range(13), [5, 12, 0, 9, 1, 7, 3, 11, 2, 10, 4, 8, 6]])
def test_a_run_for_each_month_in_any_order(tmp_path, jobs, months):
    def month_of(row):
        return row["request"]["period"]["reading"][:7]

    names = sorted(set(map(month_of, jobs)))
    # A month that is left for later is unbilled meanwhile, and that is rightly said.
    flags = () if months == range(13) else ("--accept", "days_unbilled")
    for month in months:
        assert raised(tmp_path, [row for row in jobs if month_of(row) == names[month]], *flags) == []
