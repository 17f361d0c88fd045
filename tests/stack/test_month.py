"""Months through the real queue and worker, beside the same months in a book."""

from tests.support.months import FACTORY, Retailer, contract, reading, told, with_book
from yakkan.platform.stack import Stack

MOVED, FACTORY_SITE, CHANGED = (
    f"{area:02}{number:020}" for area, number in ((3, 8201), (3, 8202), (4, 8203))
)
OURS = [option for number in ("M1", "M3", "M4") for option in ("--customer", number)]


def some_months(shop):
    shop.settle("due_day: 27")
    changed = contract("M4", CHANGED, of={"terms": "telemarker-chubu"}, plan="b", amperes=30)
    shop.sign(
        contract("M1", MOVED),
        contract("M3", FACTORY_SITE, of=FACTORY, demand_history=[150]),
        changed,
        changed | {"from": "2025-12-20", "amperes": 50},
    )
    shop.from_grid("2025-11-10", "2025-12-10", "0.25", MOVED)
    shop.read(reading("2025-12-10", "2026-01-10", 320, CHANGED))
    shop.from_grid("2025-12-10", "2026-01-10", "0.25", MOVED)
    shop.from_grid("2025-09-01", "2025-10-01", "40", FACTORY_SITE, peak="90")
    runs = [shop.month(month, *OURS) for month in ("2025-12", "2026-01")]
    runs.append(shop.month("2025-09", "--customer", "M3", on="2025-10-02"))

    shop.sign(contract("M1", MOVED, supply_end="2025-12-01"), contract("M2", MOVED, "2025-12-01"))
    shop.read(reading("2025-12-10", "2026-01-10", 230, CHANGED), correct="誤検針")
    late = ("--customer", "M2", "--correct", "遡っての訂正", "--due-date", "2026-02-20")
    runs += [shop.month(month, *OURS, *late, on="2026-02-03") for month in ("2025-12", "2026-01")]
    for point in (MOVED, FACTORY_SITE, CHANGED):
        shop.must("bills", "verify", point)
    exported = shop.must("runs", "export", "--month", "2026-01", "--json").rows()
    return runs, [row["bill"] for row in exported if row["supply_point"] in (MOVED, FACTORY_SITE, CHANGED)]


def test_the_stack_gives_the_bills_that_a_book_gives(local, tmp_path, monkeypatch):
    in_book = some_months(with_book(tmp_path))
    monkeypatch.setattr(Stack, "find", lambda _: local.stack)
    assert some_months(Retailer(tmp_path, "--stack", local.stack.name)) == in_book

    runs, january = in_book
    assert told(runs[0]) == [("M1", "billed"), ("M3", "incomplete_usage"), ("M4", "incomplete_usage")]
    assert told(runs[4]) == [("M1", "billed"), ("M2", "billed"), ("M3", "incomplete_usage"), ("M4", "billed")]
    assert runs[2][0]["bill"]["demand"]["contract_kw"] == 180
    assert [bill["kwh"] for bill in january] == [31 * 12, 230]
    logs = "\n".join(local.log_lines())
    assert not [each for each in ("例M1", MOVED, FACTORY_SITE) if each in logs]
