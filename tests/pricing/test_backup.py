"""Backup for own generation, on 600 kW of regular supply and 200 kW of backup."""

import pytest

from tests.support.bills import amounts, bill, eurus, half_hours, refusal, with_slots

BACKUP = {"kw": 200, "base_used": 2000, "base_unused": 400, "energy": {"accident": 50}}
# Ten hours of a Sunday, so all in the night band.
RUN = {"from": "2025-08-03T08:00", "until": "2025-08-03T18:00"}
HOURS = [(3, 8 + slot / 2) for slot in range(20)]
# 7,500 kWh, with a largest half hour of 450.
HEAVY = dict(zip(HOURS, [450, 300, *[375] * 18], strict=True))


def shared(slots=HEAVY, **use):
    backup = {"runs": [RUN], "baseline": {"kw": 500}} | use
    usage = {"half_hours": with_slots(half_hours(31), slots), "backup": backup}
    return eurus({"kw": 600, "backup": BACKUP | {"meter": "shared"}}, usage)


def separate(runs, **use):
    usage = {
        "half_hours": half_hours(31),
        "power_factor": 95,
        "backup": {"runs": runs, "max_demand_kw": 200 if runs else 0} | use,
    }
    return eurus({"kw": 600, "backup": BACKUP | {"meter": "separate"}}, usage, fuel=1, levy=2)


@pytest.mark.parametrize(
    ("cause", "backup_kw", "backup_kwh", "excess"),
    [
        ("backup", 300, 2500, ["300000.00"]),
        ("regular", 200, 2000, ["150000.00"]),
        ("unknown", 225, 2250, ["112500.00", "75000.00"]),
    ],
)
def test_the_three_causes_of_an_excess(cause, backup_kw, backup_kwh, excess):
    answer = bill(shared(excess_cause=cause))
    assert (answer["demand"]["backup_max_kw"], answer["demand"]["max_kw"]) == (backup_kw, 900 - backup_kw)
    assert amounts(answer, "backup") == ["400000.00", f"{backup_kwh * 50}.00"]
    assert amounts(answer, "energy") == [f"{(7500 - backup_kwh) * 10}.00"]
    assert (answer["kwh"], amounts(answer, "excess")) == (7500, excess)


@pytest.mark.parametrize(("kwh", "lines"), [(300, ["80000.00"]), (301, ["400000.00", "51000.00"])])
def test_shared_backup_is_unused_while_demand_is_within_the_regular_contract(kwh, lines):
    assert amounts(bill(shared(dict.fromkeys(HOURS, kwh))), "backup") == lines


def test_regular_demand_outside_the_runs_counts_in_full():
    assert bill(shared(dict.fromkeys(HOURS, 350) | {(9, 0): 310}))["demand"]["max_kw"] == 620


def test_a_baseline_can_be_the_mean_of_an_earlier_stretch():
    baseline = {"basis": "three_days", "kwh": 43200, "hours": 72}  # 600 kW
    assert amounts(bill(shared(baseline=baseline)), "backup")[1] == "75000.00"


@pytest.mark.parametrize(("by_half_hour", "energy"), [(False, "0.00"), (True, "50000.00")])
def test_by_half_hour_the_quiet_ones_do_not_offset_the_busy(by_half_hour, energy):
    slots = dict(zip(HOURS, [350, 100] * 10, strict=True))
    assert amounts(bill(shared(slots, by_half_hour=by_half_hour)), "backup")[1] == energy


def test_separate_backup_bears_fuel_and_levy_and_spares_the_halving():
    answer = bill(separate([RUN | {"kwh": 1000}], max_demand_kw=210))
    base, backup_base, excess = 600 * 900, 200 * 1800, 10 * 1800 * 3 // 2
    assert answer["total"] == base + backup_base + excess + 1000 * (50 + 1 + 2)


def test_unused_backup_is_not_halved():
    assert bill(separate([]))["total"] == 600 * 500 + 200 * 400


@pytest.mark.parametrize(("idle", "base"), [("10.5", "80000.00"), (10, "360000.00")])
def test_a_short_carry_over_counts_as_last_months_use(idle, base):
    run = {"from": "2025-07-20T00:00", "until": "2025-08-01T10:00", "kwh": 100}
    assert amounts(bill(separate([run], idle_hours_last_period=idle)), "backup") == [base, "5000.00"]


def test_a_new_run_after_a_carry_over_is_use():
    runs = [{"from": "2025-07-31T00:00", "until": "2025-08-01T10:00", "kwh": 100}, RUN | {"kwh": 1}]
    assert amounts(bill(separate(runs, idle_hours_last_period=700)), "backup")[0] == "360000.00"


@pytest.mark.parametrize(
    ("document", "field"),
    [
        (shared(baseline=None), "baseline"),
        (shared(runs=[RUN, RUN]), "runs[1]"),
        (shared(runs=[RUN | {"condition": "inspection"}]), "runs[0].condition"),
        (shared(runs=[{"from": "2025-09-01T00:00", "until": "2025-09-01T01:00"}]), "runs[0]"),
        (separate([], max_demand_kw=1), "runs"),
        (separate([RUN]), "runs[0].kwh"),
        (separate([RUN | {"kwh": 1}], max_demand_kw=None), "max_demand_kw"),
        (separate([RUN | {"from": "2025-07-31T00:00", "kwh": 1}]), "idle_hours_last_period"),
    ],
)
def test_a_missing_fact_is_named(document, field):
    assert refusal(document) == ("invalid_request", f"usage.backup.{field}")


def test_a_run_is_held_against_the_contract_power_of_its_own_day():
    document = shared(dict.fromkeys(HOURS, 375))
    document["contract"]["changes"] = [{"from": "2025-08-20", "kw": 800}]
    answer = bill(document)
    assert (answer["demand"]["backup_max_kw"], amounts(answer, "excess")) == (200, [])


def test_a_new_measured_sites_regular_power_is_its_demand_outside_the_runs():
    document = shared(dict.fromkeys(HOURS, 225) | {(9, 0): 150}, baseline={"kw": 300})
    document["contract"] |= {"kw": None, "demand_history": []}
    answer = bill(document)
    assert (answer["demand"]["contract_kw"], answer["demand"]["backup_max_kw"]) == (300, 200)
    assert amounts(answer, "excess") == []
