"""Made-up customers, and what each must be billed."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from infra.local.stack import LocalStack
from yakkan.billing.store import Bills
from yakkan.core.money import Sen, sen_count, yen_text

HEADER = "supply_point,name,terms,plan,amperes,previous_reading,reading,kwh,unit_prices.fuel"
# A row that gives its own fuel unit gets a note. Measurements give the published one, as ordinary rows do.
OWN_FUEL, PUBLISHED_FUEL = Sen(-677), Sen(-810)


def supply_point(customer: int) -> str:
    return f"0599{customer:018}"


def kwh_of(customer: int) -> int:
    return 1 + customer * 37 % 700


def total_of(kwh: int, fuel: Sen = OWN_FUEL) -> int:
    """Eneone's plan B at 30 A, worked from 14(1) without the engine. The levy is 3.98; no subsidy is due."""
    first, second, third = min(kwh, 120), min(max(kwh - 120, 0), 180), max(kwh - 300, 0)
    fuel_sen = int(sen_count(fuel))
    return (87450 + first * 3027 + second * 3472 + third * 3643 + kwh * fuel_sen) // 100 + kwh * 398 // 100


def row(customer: int, kwh: int | None = None, fuel: Sen = OWN_FUEL) -> str:
    used = kwh_of(customer) if kwh is None else kwh
    whose = f"{supply_point(customer)},例 {customer}"
    return f"{whose},eneone-hokuriku,b,30,2025-10-10,2025-11-10,{used},{yen_text(fuel)}"


def job(customer: int, kwh: int | None = None, fuel: Sen = OWN_FUEL, **fields: object) -> dict[str, Any]:
    """The same as that customer's row."""
    request = {
        "terms": "eneone-hokuriku",
        "plan": "b",
        "contract": {"amperes": 30},
        "period": {"previous_reading": "2025-10-10", "reading": "2025-11-10"},
        "usage": {"kwh": kwh_of(customer) if kwh is None else kwh},
        "unit_prices": {"fuel": yen_text(fuel)},
    }
    whose = {"supply_point": supply_point(customer), "name": f"例 {customer}"}
    return {"format": 1, **whose, "request": request, **fields}


def write_file(path: Path, customers: Iterable[int], fuel: Sen = OWN_FUEL) -> Path:
    with path.open("w", encoding="utf-8") as file:
        file.write(f"{HEADER}\n")
        file.writelines(f"{row(customer, fuel=fuel)}\n" for customer in customers)
    return path


def misbilled(local: LocalStack, customers: Iterable[int], fuel: Sen = OWN_FUEL) -> list[int]:
    """Those that do not have exactly one bill, of the right amount."""
    stored = Bills(local.stack.table("BillsTable")).of_supply_point
    return [
        customer
        for customer in customers
        if [each.invoice.total for each in stored(supply_point(customer))]
        != [total_of(kwh_of(customer), fuel)]
    ]
