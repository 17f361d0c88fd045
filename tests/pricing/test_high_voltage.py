"""Bands, contract power, excess and reserve power."""

import csv
from datetime import date
from pathlib import Path

import pytest

from tests.support.bills import (
    EURUS_PRICES,
    amounts,
    bill,
    eurus,
    half_hours,
    notes,
    refusal,
    with_slots,
    workings,
)
from yakkan.core.calendar import national_holidays

CABINET_OFFICE = Path(__file__).parents[3] / "shared/data/files/syukujitsu.csv"
ACROSS_MONTHS = {"previous_reading": "2025-09-16", "reading": "2025-10-16"}
SUMMER_TOTALS = {"peak": 100, "day_summer": 200, "night": 300}


def demand(peaks):
    """August's half hours, empty but for a demand in kW at midnight of the given days."""
    return {"half_hours": with_slots(half_hours(31), {(day, 0): kw // 2 for day, kw in peaks.items()})}


@pytest.mark.skipif(not CABINET_OFFICE.exists(), reason="the Cabinet Office's list is not at hand")
def test_the_holidays_are_the_cabinet_offices():
    rows = list(csv.reader(CABINET_OFFICE.read_text("cp932").splitlines()))[1:]
    listed = {date(*map(int, row[0].split("/"))) for row in rows}
    assert {day for year in range(1955, 2028) for day in national_holidays(year)} == listed


@pytest.mark.parametrize(
    ("area", "moment", "price"),
    [
        ("tokyo", "2025-08-01 12.5", 30),
        ("tokyo", "2025-08-01 13", 40),
        ("tokyo", "2025-08-01 15.5", 40),
        ("hokkaido", "2025-08-02 13", 40),
        ("tokyo", "2025-08-03 13", 10),
        ("chubu", "2025-08-01 10", 40),
        ("chubu", "2025-08-01 17", 30),
        ("okinawa", "2025-08-01 22.5", 30),
        ("okinawa", "2025-10-01 7.5", 10),
        ("kyushu", "2025-10-01 21.5", 20),
        ("shikoku", "2025-04-30 12", 10),
        ("chugoku", "2025-04-30 12", 20),
        ("hokuriku", "2025-01-04 12", 10),
        ("kansai", "2025-01-04 12", 20),
        ("tohoku", "2025-12-29 12", 10),
    ],
)
def test_the_band_of_a_half_hour(area, moment, price):
    day, hour = moment.split()
    period = {
        "previous_reading": day,
        "reading": str(date.fromordinal(date.fromisoformat(day).toordinal() + 1)),
    }
    usage = {"half_hours": with_slots(half_hours(1), {(1, float(hour)): 1})}
    assert amounts(bill(eurus({"area": area, "kw": 500}, usage, period)), "energy") == [f"{price}.00"]


def test_a_contract_without_a_peak_price_pays_the_summer_day_price():
    prices = {name: price for name, price in EURUS_PRICES.items() if name != "peak"}
    answer = bill(eurus({"kw": 500, "prices": prices}, {"bands": SUMMER_TOTALS, "max_demand_kw": 9}))
    assert amounts(answer, "energy") == ["3000.00", "6000.00", "3000.00"]


def test_kwh_is_rounded_for_each_month_and_band():
    values = with_slots(half_hours(30), {(1, 0): "0.5", (30, 0): "0.5", (30, 12): "0.5"})
    answer = bill(
        eurus({"kw": 500}, {"half_hours": values}, ACROSS_MONTHS, fuel={"2025-09": 1, "2025-10": 2})
    )
    assert (answer["kwh"], workings(answer, "fuel")) == (3, ["1 kWh × 1.00", "2 kWh × 2.00"])


def test_totals_across_months_must_be_by_month_when_the_fuel_unit_changes():
    fuel = {"2025-09": 1, "2025-10": 2}
    flat = {"bands": SUMMER_TOTALS | {"day_other": 400}, "max_demand_kw": 9}
    assert amounts(bill(eurus({"kw": 500}, flat, ACROSS_MONTHS, fuel=1)), "fuel") == ["1000.00"]
    assert refusal(eurus({"kw": 500}, flat, ACROSS_MONTHS, fuel=fuel)) == ("invalid_request", "usage")
    by_month = flat | {"bands": {"2025-09": SUMMER_TOTALS, "2025-10": {"day_other": 400, "night": 0}}}
    assert amounts(bill(eurus({"kw": 500}, by_month, ACROSS_MONTHS, fuel=fuel)), "fuel") == [
        "600.00",
        "800.00",
    ]


@pytest.mark.parametrize(
    ("usage", "field"),
    [
        ({"bands": SUMMER_TOTALS}, "usage.max_demand_kw"),
        ({"bands": {"2025-08": {}}, "max_demand_kw": 1}, "usage.bands"),
        ({"bands": SUMMER_TOTALS, "max_demand_kw": 1, "power_factor": 0}, "usage.power_factor"),
        ({"kwh": 1, "max_demand_kw": 1}, "usage.kwh"),
        ({"bands": {"peak": 1, "night": 1}, "max_demand_kw": 1}, "usage.bands.day_summer"),
        ({"bands": SUMMER_TOTALS | {"day_other": 1}, "max_demand_kw": 1}, "usage.bands.day_other"),
        ({"bands": SUMMER_TOTALS | {"nite": 0}, "max_demand_kw": 1}, "usage.bands.nite"),
    ],
)
def test_nothing_in_totals_is_filled_in(usage, field):
    assert refusal(eurus({"kw": 500}, usage)) == ("invalid_request", field)


@pytest.mark.parametrize(
    ("contract", "plan", "expected"),
    [
        ({}, "high", ("invalid_request", "contract.kw")),
        ({"kw": 500, "area": None}, "high", ("invalid_request", "contract.area")),
        ({"kw": 500, "demand_history": []}, "high", ("invalid_request", "contract.demand_history")),
        ({"demand_history": []}, "extra-high", ("contract_not_allowed", "contract.kw")),
    ],
)
def test_contract_power_is_agreed_or_measured(contract, plan, expected):
    assert refusal(eurus(contract, demand({1: 2}), plan=plan)) == expected


def test_measured_power_carries_eleven_months_forward():
    answer = bill(eurus({"demand_history": [400, 300, *[100] * 10]}, demand({5: 200})))
    assert answer["demand"]["contract_kw"] == 300
    assert answer["demand"]["next_history"] == [*[100] * 10, 200]


def test_a_metered_maximum_takes_the_place_of_the_largest_half_hour():
    answer = bill(eurus({"demand_history": []}, demand({5: 200}) | {"max_demand_kw": "210.5"}))
    assert amounts(answer, "base") == ["211000.00"]


@pytest.mark.parametrize(("kw", "expected"), [(498, []), (500, ["contract_power_to_be_agreed"])])
def test_a_measured_site_is_told_when_it_reaches_500_kw(kw, expected):
    assert notes(bill(eurus({"demand_history": []}, demand({5: kw})))) == expected


@pytest.mark.parametrize(
    ("equipment", "peaks", "bases"),
    [
        ({"change": "added"}, {5: 200, 20: 372}, ["100000.00", "252000.00"]),  # 310 × 10/31, 372 × 21/31
        ({"change": "added"}, {5: 200, 20: 310}, ["310000.00"]),
        ({"change": "removed", "agreed_kw": 93}, {5: 200, 20: 62}, ["100000.00", "63000.00"]),
        ({"change": "removed", "agreed_kw": 93}, {5: 200, 20: 124}, ["100000.00", "84000.00"]),
    ],
)
def test_equipment_changes_contract_power_within_the_month(equipment, peaks, bases):
    contract = {"demand_history": [310], "equipment": equipment | {"on": "2025-08-11"}}
    assert amounts(bill(eurus(contract, demand(peaks))), "base") == bases


@pytest.mark.parametrize(
    ("on", "history", "kw"),
    [
        ("2025-08-01", [400], 150),
        ("2025-06-20", [400, 120, 110], 150),
        ("2025-06-20", [400, 160, 110], 160),
        ("2024-09-20", [110] * 11, 150),
        ("2024-08-20", [110] * 12, 110),
    ],
)
def test_after_a_removal_only_later_demand_counts_and_the_agreed_power_holds_a_year(on, history, kw):
    contract = {"demand_history": history, "equipment": {"change": "removed", "on": on, "agreed_kw": 150}}
    assert bill(eurus(contract, demand({5: 100})))["demand"]["contract_kw"] == kw


def test_a_change_of_agreed_power_prorates_each_base_and_not_the_excess():
    contract = {"kw": 620, "changes": [{"from": "2025-08-11", "kw": 930}], "reserve": {"base": 100}}
    answer = bill(eurus(contract, demand({5: 640, 20: 900}) | {"power_factor": 95}))
    assert amounts(answer, "base") == ["200000.00", "630000.00"]
    assert amounts(answer, "power_factor") == ["-20000.00", "-63000.00"]
    assert amounts(answer, "reserve_base") == ["20000.00", "63000.00"]
    assert amounts(answer, "excess") == ["27000.00"]  # 20 × 1000 × 0.9 × 1.5


@pytest.mark.parametrize(
    ("loss", "kwh", "kw"), [({}, 103, 206), ({"percent": 2, "metered_at": "higher_voltage"}, 98, 196)]
)
def test_losses_correct_energy_and_demand(loss, kwh, kw):
    answer = bill(eurus({"demand_history": [], "metering_loss": loss}, demand({5: 200})))
    assert (answer["kwh"], answer["demand"]["max_kw"], notes(answer)) == (kwh, kw, ["loss_corrected"])


@pytest.mark.parametrize(("plan", "kw", "kwh"), [("extra-high", 2060, 103), ("high", 2000, 100)])
def test_reserve_use_spares_the_halving_and_is_corrected_at_extra_high_voltage(plan, kw, kwh):
    contract = {"kw": 2000, "reserve": {"base": 100, "other_voltage": True}}
    answer = bill(eurus(contract, demand({}) | {"reserve": demand({5: 200})}, plan=plan))
    assert answer["total"] == 2000 * 1000 + kw * 100 + kwh * 10


def test_extra_high_voltage_gets_no_subsidy():
    subsidies = [
        amounts(bill(eurus({"kw": 500}, demand({5: 200}), plan=plan, subsidy=1)), "subsidy")
        for plan in ("high", "extra-high")
    ]
    assert subsidies == [["-100.00"], []]


def test_reserve_totals_across_months_must_be_by_month_too():
    usage = {"half_hours": half_hours(30), "reserve": {"bands": SUMMER_TOTALS | {"day_other": 1}}}
    document = eurus(
        {"kw": 500, "reserve": {"base": 1}}, usage, ACROSS_MONTHS, fuel={"2025-09": 1, "2025-10": 2}
    )
    assert refusal(document) == ("invalid_request", "usage")


def test_demand_after_power_is_agreed_does_not_size_the_days_before():
    contract = {"demand_history": [310], "changes": [{"from": "2025-08-11", "kw": 620}]}
    assert amounts(bill(eurus(contract, demand({20: 600}))), "base") == ["100000.00", "420000.00"]


def test_demands_around_an_equipment_change_must_agree_with_the_meter():
    equipment = {"change": "added", "on": "2025-08-11", "demand_before_kw": 90, "demand_after_kw": 70}
    document = eurus(
        {"demand_history": [], "equipment": equipment}, {"bands": SUMMER_TOTALS, "max_demand_kw": 400}
    )
    assert refusal(document) == ("invalid_request", "contract.equipment")


def test_the_reserve_meters_half_hours_must_fill_the_billed_days_too():
    document = eurus({"kw": 500, "reserve": {"base": 1}}, demand({}) | {"reserve": {"half_hours": [1]}})
    assert refusal(document) == ("incomplete_usage", "usage.reserve.half_hours")
