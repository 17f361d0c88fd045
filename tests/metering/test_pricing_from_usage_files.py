"""`yakkan price --usage`. Expected values are model-labelled, from the terms' arithmetic."""

import csv
import json
import os
import subprocess
import sys
from collections import defaultdict
from datetime import date
from pathlib import Path

import pytest
from typer.testing import CliRunner

from tests.support import usage_layouts as layouts
from tests.support.usage_layouts import as_csv, as_xlsx
from yakkan.apps.cli.main import build_app
from yakkan.pricing.use_cases import price
from yakkan.rates.files.folder import Folder

ROOT = Path(__file__).parents[2]
TOKACHI = ROOT.parent / "shared/data/files/tokachi_site_30min.csv"
NO_UNITS = {"fuel": 0, "levy": 0, "subsidy": 0}
PRICES = {"base": 1000, "peak": 20, "day_summer": 20, "day_other": 20, "night": 20}
JULY = {"previous_reading": "2025-07-01", "reading": "2025-08-01"}


def factory(**contract):
    contract = {"area": "tokyo", "prices": PRICES, "demand_history": []} | contract
    usage = {"power_factor": 85}
    return {"terms": "eurus", "plan": "high", "contract": contract, "usage": usage, "unit_prices": NO_UNITS}


def household(terms="eneone-hokuriku", plan="b", **contract):
    units = NO_UNITS | ({"market_average": 10} if terms == "telemarker-chubu" else {})
    units |= {"procurement": 0} if terms == "wakayama" else {}
    return {"terms": terms, "plan": plan, "contract": contract or {"amperes": 30}, "unit_prices": units}


def level(days=91, first=date(2025, 4, 1), kwh=10, peaks=()):
    """The same kWh in every half hour, but for noon on the days of `peaks`."""
    readings = {day: [kwh] * 48 for day in layouts.readings(first, days)}
    for day, peak in dict(peaks).items():
        readings[date.fromisoformat(day)][24] = peak
    return layouts.tohoku(readings)


@pytest.fixture
def run(tmp_path):
    def run(request, usage, *options):
        (tmp_path / "request.json").write_text(json.dumps(request))
        (tmp_path / "usage").write_bytes(usage if isinstance(usage, bytes) else as_csv(usage))
        arguments = ["price", str(tmp_path / "request.json"), "--usage", str(tmp_path / "usage"), *options]
        return CliRunner().invoke(build_app(["price"]), arguments, catch_exceptions=False)

    return run


@pytest.fixture
def bills(run):
    def bills(request, usage, *options, exit_code=0):
        result = run(request, usage, "--json", *options)
        assert result.exit_code == exit_code, result.output
        return [json.loads(line) for line in result.stdout.splitlines()]

    return bills


def priced_alone(request, first, reading, kwh):
    period = {"previous_reading": first, "reading": reading}
    half_hours = [kwh] * 48 * (date.fromisoformat(reading) - date.fromisoformat(first)).days
    usage = request.get("usage", {}) | {"half_hours": half_hours}
    return price(request | {"period": period, "usage": usage}, Folder.bundled(), Folder.bundled()).document()


def powers(bills):
    return [bill["demand"]["contract_kw"] for bill in bills]


@pytest.mark.parametrize("layout", layouts.HALF_HOURLY)
def test_every_layout_gives_the_bill_of_the_same_half_hours_in_a_request(bills, layout):
    days = layouts.readings(date(2025, 6, 30), 33)
    request = factory(prices=PRICES | {"peak": 30, "night": 10}) | {"period": JULY}
    half_hours = [str(kwh) for day, _, kwh in layouts.slots(days) if day.month == 7]
    whole = request | {"usage": {"power_factor": 85, "half_hours": half_hours}}
    expected = price(whole, Folder.bundled(), Folder.bundled()).document()
    assert (
        bills(request, as_csv(layout(days), "cp932")) == bills(request, as_xlsx(layout(days))) == [expected]
    )


def test_demand_is_carried_forward_and_drops_out_after_twelve_months(bills):
    found = bills(factory(demand_history=[300, *[50] * 10]), level(peaks={"2025-05-07": 60}))
    assert powers(found) == [300, 120, 120]
    assert [bill["total"] for bill in found] == [
        300 * 1000 + 30 * 480 * 20,
        120 * 1000 + (31 * 480 + 50) * 20,
        120 * 1000 + 30 * 480 * 20,
    ]


def test_the_table_adds_up_and_names_the_days_left_over(run):
    result = run(factory(), level(), "--reading-day", "10")
    assert "2025-04-10〜2025-05-09" in result.stdout
    assert result.stdout.splitlines()[-1].split()[:5] == ["合計", "2か月", "29,280", "0", "625,600"]
    assert "2025-04-01 to 2025-04-09; their demand counts only if" in result.stderr
    assert "2025-06-10 to 2025-06-30\n" in result.stderr


def test_a_reading_day_past_a_months_end_is_its_last_day(bills):
    found = bills(household(), level(59, date(2025, 1, 31), kwh=1), "--reading-day", "31")
    assert [bill["billed"]["first_day"] for bill in found] == ["2025-01-31", "2025-02-28"]


def test_a_file_whose_use_is_impossible_is_refused(bills):
    """At 30 A a half hour can draw 1.5 kWh."""
    usage = level(31, date(2025, 7, 1), kwh="2.5")
    for request in (household(), household() | {"period": JULY}):
        [refusal] = bills(request, usage, exit_code=1)
        assert refusal["code"] == "invalid_request"
        assert "3,720 kWh is well over the 2,232 kWh" in refusal["detail"]


def test_supply_may_start_and_end_within_the_file(bills):
    found = bills(factory(supply_start="2025-04-16", supply_end="2025-06-11"), level(56, date(2025, 4, 16)))
    assert [bill["billed"]["days"] for bill in found] == [15, 31, 10]
    assert found[0]["total"] == 20 * 1000 * 15 // 30 + 15 * 480 * 20


def test_power_factor_by_month(bills):
    request = factory() | {"usage": {"power_factor": {"2025-04": 100, "2025-05": 80}}}
    april, may, june = bills(request, level(), exit_code=1)
    assert (april["total"], may["total"]) == (17_000 + 30 * 480 * 20, 21_000 + 31 * 480 * 20)
    assert "no value for the bill month 2025-06" in june["detail"]


def test_a_change_splits_its_own_month_and_holds_afterwards(bills):
    change = {"from": "2025-05-16", "amperes": 60}
    request = household("telemarker-chubu", amperes=30, changes=[change])
    assert bills(request, level(kwh=1)) == [
        priced_alone(household("telemarker-chubu", amperes=30), "2025-04-01", "2025-05-01", 1),
        priced_alone(request, "2025-05-01", "2025-06-01", 1),
        priced_alone(household("telemarker-chubu", amperes=60), "2025-06-01", "2025-07-01", 1),
    ]


def test_changes_of_price_add_to_one_another(bills):
    changes = [
        {"from": "2025-05-01", "prices": {"base": 2000}},
        {"from": "2025-03-01", "prices": {"night": 5}},
    ]
    expected = factory(prices=PRICES | {"base": 2000, "night": 5}, demand_history=[20, 20])
    assert bills(factory(changes=changes), level())[2] == priced_alone(
        expected, "2025-06-01", "2025-07-01", 10
    )


def test_a_plan_that_needs_no_size_leaves_the_old_size_behind(bills):
    changes = [{"from": "2025-04-01", "kva": 10}, {"from": "2025-05-01", "plan": "house-a"}]
    june = bills(household("wakayama", "shop-b", kva=8, changes=changes), level(kwh=1))[2]
    assert june == priced_alone(household("wakayama", "house-a", options=[]), "2025-06-01", "2025-07-01", 1)


def test_outages_and_suspensions_fall_in_their_own_months(bills):
    events = {
        "outages": [{"date": "2025-04-03", "minutes": 90}],
        "suspensions": [{"from": "2025-05-30", "until": "2025-06-02"}],
    }
    found = bills(household("telemarker-chubu", amperes=30, **events), level(122, kwh=1))
    discounts = [[line["code"] for line in bill["lines"] if "discount" in line["code"]] for bill in found]
    assert discounts == [["outage_discount"], ["suspension_discount"], ["suspension_discount"], []]


def test_removed_equipment_sets_the_power_from_its_month_on(bills):
    request = factory(
        demand_history=[300], equipment={"change": "removed", "on": "2025-05-16", "agreed_kw": 100}
    )
    found = bills(request, level(122, peaks={"2025-05-02": 140, "2025-07-02": 55}))
    assert powers(found) == [300, 100, 100, 110]


def test_a_gap_refuses_its_month_and_those_whose_contract_power_depends_on_it(run, bills):
    usage = level(peaks={"2025-05-07": ""})
    april, may, june = bills(factory(), usage, exit_code=1)
    assert (april["kwh"], may["code"], june["code"]) == (14_400, "incomplete_usage", "incomplete_usage")
    assert "2025-05-07 12:00-12:30 (slot 25) is missing" in may["detail"]
    assert "depends on the refused bill from 2025-05-01" in june["detail"]
    shop = household(plan="c", kva=30)
    assert [bill.get("kwh") for bill in bills(shop, usage, exit_code=1)] == [14_400, None, 14_400]
    assert "2025-05-01 to 2025-05-31: incomplete_usage" in run(factory(), usage).stderr


def test_a_file_that_lacks_its_last_half_hour_is_a_gap_not_a_left_over(bills):
    rows = layouts.timestamps(layouts.readings(date(2025, 7, 1), 31))[:-1]
    assert "2025-07-31 23:30-24:00 (slot 48)" in bills(household(), rows, exit_code=1)[0]["detail"]


def test_an_hourly_file_prices_low_voltage_but_gives_no_demand(bills):
    days = layouts.readings(date(2025, 7, 1), 31)
    assert bills(household(), layouts.kansai(days)) == bills(household(), layouts.tohoku(days))
    for contract in (factory(), factory(kw=600, demand_history=None)):
        assert "the file is hourly" in bills(contract, layouts.kansai(days), exit_code=1)[0]["detail"]


@pytest.mark.parametrize(
    ("request_", "options", "cause"),
    [
        (factory() | {"usage": {"kwh": 5}}, [], "leave out kwh"),
        (factory() | {"usage": {"max_demand_kw": 5}}, [], "period is required"),
        (
            factory() | {"usage": {"power_factor": {"2025-04": 0.95}}},
            [],
            "usage.power_factor.2025-04: is in per",
        ),
        (factory() | {"period": JULY}, ["--reading-day", "5"], "either it or --reading-day"),
        (factory() | {"period": JULY}, [], "2025-07-01 00:00-00:30 (slot 1) is missing"),
        (factory(supply_start="2026-01-01"), [], "no whole month"),
        (factory(), ["--column", "B"], "no column to choose"),
        ([], [], "must be an object"),
    ],
)
def test_refusals(bills, request_, options, cause):
    (problem,) = bills(request_, level(), *options, exit_code=1)
    assert cause in problem["detail"]


def test_a_usage_option_without_a_file_is_wrong_usage():
    assert CliRunner().invoke(build_app(["price"]), ["price", "-", "--labels", "end"]).exit_code == 2


def test_the_machines_time_zone_changes_nothing(tmp_path, bills):
    # Los Angeles puts its clocks forward on 2025-03-09.
    usage = layouts.timestamps(layouts.readings(date(2025, 3, 1), 31))
    expected = bills(factory(prices=PRICES | {"night": 10}), usage)
    command = [
        sys.executable,
        "-c",
        "from yakkan.apps.cli.main import main; main()",
        "price",
        "--json",
    ]
    command += [tmp_path / "request.json", "--usage", tmp_path / "usage"]
    output = subprocess.check_output(command, env=os.environ | {"TZ": "America/Los_Angeles"})
    assert [json.loads(output)] == expected


@pytest.mark.skipif(not TOKACHI.exists(), reason="the reference data is not here")
def test_a_real_sites_year(bills):
    by_month = defaultdict(list)
    for start, kwh, _ in list(csv.reader(TOKACHI.read_text().splitlines()))[1:]:
        by_month[start[:7]].append(int(kwh))
    found = bills(
        json.loads((ROOT / "examples/usage/made-up-factory.json").read_text()), TOKACHI.read_bytes()
    )
    demands = [2 * max(values) for values in by_month.values()]
    assert {bill["bill_month"]: bill["kwh"] for bill in found} == {m: sum(v) for m, v in by_month.items()}
    assert powers(found) == [max(demands[: month + 1]) for month in range(12)]
