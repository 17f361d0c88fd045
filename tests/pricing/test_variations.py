"""Rule kinds and settings that the bundled terms do not use, and their free composition."""

import pytest

from tests.support.bills import amounts, bill, half_hours, request, workings
from yakkan.rates.files.folder import Folder

TERMS = """
format: 1
id: own
retailer: 例
title: 例
effective: 2020-01-01
areas: [kansai]
summer: {clause: 1, first: 07-01, last: 09-30}
rounding: {clause: 2, ROUNDING}
changes: {clause: 3, within_period: true}
proration: {clause: 4, over: metering_period, on_start_or_end: true}
levy: {clause: 5, LEVY}
payment: {clause: 6, rolls: false}
unit_prices:
  - {name: fuel, kind: followed, label: 例, clause: 7, source: other.fuel}
  - {name: fuel_block, kind: followed, label: 例, clause: 7, source: other.block}
  - {name: market_average, kind: market_mean, label: 例, clause: 7, market_area: kansai}
plans:
  p:
    name: 例
    clause: 8
    size: {clause: 9, unit: amperes}
    BANDS
    charges: [CHARGES]
"""
BASE = "{kind: base_per_unit, clause: 10, price: 302.50, per: 10}"
FLAT = "{kind: tiers, clause: 11, tiers: [{price: 20.55}]}"
MINIMUM = "{kind: minimum_charge, clause: 10, price: 400, covers_kwh: 15, shrink: {clause: 4}}"
HALF = {"supply_start": "2025-11-25"}
NOVEMBER = {"previous_reading": "2025-11-10", "reading": "2025-12-10"}


@pytest.fixture
def priced(tmp_path):
    def priced(charges, usage, contract=None, bands="", rounding="", levy="", **unit_prices):
        text = TERMS.replace("CHARGES", ", ".join(charges)).replace("BANDS", bands)
        (tmp_path / "terms").mkdir(exist_ok=True)
        (tmp_path / "terms/own.yaml").write_text(
            text.replace("ROUNDING", rounding).replace("LEVY", levy), "utf-8"
        )
        document = request("own", "p", {"amperes": 15} | (contract or {}), usage, NOVEMBER, **unit_prices)
        return bill(document, Folder(tmp_path))

    return priced


def test_a_base_for_each_ten_amperes(priced):
    assert workings(priced([BASE, FLAT], 1), "base") == ["15 A ÷ 10 × 302.50"]
    assert priced([BASE, FLAT], 0)["total"] == 453


def test_an_ampere_table_may_start_at_ten(priced):
    table = "{kind: base_table, clause: 10, prices: {10: 311.75, 15: 467.63, 20: 623.50}}"
    assert priced([table, FLAT], 0, {"amperes": 10})["total"] == 311


@pytest.mark.parametrize(("kwh", "contract", "total"), [(2, {}, 600), (20, {}, 844), (1, HALF, 300)])
def test_a_minimum_monthly_charge(priced, kwh, contract, total):
    charges = [BASE, FLAT, "{kind: adjustment, clause: 12}"]
    charges.append("{kind: minimum_monthly, clause: 13, price: 600, of: [base, energy, fuel]}")
    assert priced(charges, kwh, contract, fuel=-1)["total"] == total


@pytest.mark.parametrize(
    ("kwh", "contract", "fuel"),
    [(5, {}, ["44.55", "0.00"]), (20, {}, ["44.55", "14.85"]), (20, HALF, ["22.27", "35.64"])],
)
def test_an_adjustment_fixed_for_the_minimum_block(priced, kwh, contract, fuel):
    charges = [MINIMUM, FLAT, "{kind: adjustment, clause: 12, block_unit: fuel_block}"]
    assert amounts(priced(charges, kwh, contract, fuel="2.97", fuel_block="44.55"), "fuel") == fuel


def test_levy_and_adjustment_on_the_whole_block(priced):
    charges = [MINIMUM, FLAT, "{kind: adjustment, clause: 12, minimum_block: whole_block}"]
    document = priced(charges, 5, levy="minimum_block: whole_block", fuel=2)
    assert (workings(document, "fuel"), workings(document, "levy")) == (["15 kWh × 2.00"], ["15 kWh × 0.00"])


@pytest.mark.parametrize(("options", "total"), [([], 2383), (["gas"], 2283)])
def test_fixed_and_percentage_discounts(priced, options, total):
    percent = "{kind: percent_discount, clause: 12, label: 例, of: [base, energy], percent: 5}"
    fixed = "{kind: fixed_discount, clause: 13, label: 例, price: 100, option: gas}"
    assert priced([BASE, FLAT, percent, fixed], 100, {"options": options})["total"] == total  # 2508.75 × 0.95


@pytest.mark.parametrize(
    ("rounding", "total"),
    [("", 474), ("lines: {to: yen, mode: down}", 473), ("lines: {to: yen, mode: half_up}", 475)],
)
def test_line_by_line_rounding(priced, rounding, total):
    assert priced([BASE, FLAT], 1, rounding=rounding)["total"] == total  # 453.75 + 20.55


def test_tax_on_a_market_adjustment(priced):
    market = "{kind: market_adjustment, clause: 12, refund_below: 5, charge_above: 15, add_tax: true}"
    assert amounts(priced([BASE, FLAT, market], 100, market_average=16), "market") == ["110.00"]


def test_time_bands_at_low_voltage_with_tiers_in_one_band(priced):
    calendar = "{clause: 14, otherwise: day, bands: [{band: night, hours: '23:00-07:00', days: all}]}"
    day = "{kind: tiers, clause: 11, band: day, tiers: [{up_to: 90, price: 30}, {price: 40}]}"
    night = "{kind: band_energy, clause: 11, bands: {night: {label: 夜間, price: 10}}}"
    bands = f"time_bands: {{clause: 14, calendars: [{calendar}]}}"
    document = priced([BASE, day, night], {"half_hours": half_hours(30, "0.1")}, bands=bands)
    assert workings(document, "energy") == ["90 kWh × 30.00", "6 kWh × 40.00", "48 kWh × 10.00"]


def test_an_adjustment_by_month_of_use_at_low_voltage(priced):
    charges = [BASE, FLAT, "{kind: adjustment, clause: 12, month: use}"]
    document = priced(charges, {"half_hours": half_hours(30, "0.1")}, fuel={"2025-11": 1, "2025-12": 2})
    assert workings(document, "fuel") == ["101 kWh × 1.00", "43 kWh × 2.00"]


def test_each_plan_keeps_its_own_block_unit_across_a_change_of_plan(tmp_path):
    head, plan = TERMS.replace(", ROUNDING", "").replace(", LEVY", "").replace("BANDS", "").split("plans:\n")
    own_unit = "  - {name: fuel_block, plan: q, kind: followed, label: 例, clause: 7, source: other.q}\n"
    charges = ", ".join([MINIMUM, FLAT, "{kind: adjustment, clause: 12, block_unit: fuel_block}"])
    plans = (plan + plan.replace("  p:", "  q:")).replace("CHARGES", charges)
    for name, text in {
        "terms/own.yaml": f"{head}{own_unit}plans:\n{plans}",
        "rates/blocks.csv": "series,month,value\nother.block,2025-12,40\nother.q,2025-12,60\n",
    }.items():
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text, encoding="utf-8")
    contract = {"amperes": 30, "changes": [{"from": "2025-11-25", "plan": "q"}]}
    period = {"previous_reading": "2025-11-10", "reading": "2025-12-10"}
    answer = bill(request("own", "p", contract, 100, period), Folder(tmp_path))
    assert [amount for amount in amounts(answer, "fuel") if amount != "0.00"] == ["20.00", "30.00"]
