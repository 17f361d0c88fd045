"""Stops of supply, the version in force, and what a bill says it billed. Model-labelled from the terms."""

import pytest

from tests.support.bills import amounts, bill, eurus, half_hours, notes, refusal, request, with_slots
from tests.support.rules import ENEONE, PRICES_ONLY, TELEMARKER, WAKAYAMA, folder_with
from yakkan.pricing.result import Bill
from yakkan.rates.files.folder import Folder

NOVEMBER = {"previous_reading": "2025-11-10", "reading": "2025-12-10"}  # 30 days


def stop(start, until):
    return {"suspensions": [{"from": f"2025-{start}", "until": f"2025-{until}"}]}


@pytest.mark.parametrize(
    ("plan", "contract", "kwh", "total"),
    [
        ("shop-b", {"kva": 30} | stop("11-15", "11-30"), 100, 7073),  # 5,346 + 60 × 16.12 + 40 × 19
        ("shop-b", {"kva": 30} | stop("11-15", "11-20"), 100, 12304),  # Five days are not enough.
        ("shop-b", {"kva": 30} | stop("11-15", "11-21"), 100, 10177),  # 8,553.60 + 96 × 16.12 + 4 × 19
        ("shop-b", {"kva": 30, "supply_start": "2025-11-13"} | stop("11-15", "11-18"), 100, 10177),
        ("shop-b", {"kva": 30} | stop("12-04", "12-25"), 100, 10177),
        ("shop-b", {"kva": 30} | stop("11-01", "12-25"), 0, 0),
        ("house-a", stop("11-15", "11-30"), 100, 2249),  # 170.505 + 53 × 20.31 + 39 × 25.71
        # 10 days × 30 kVA and 15 × 10 share the kWh as 60 and 30. 3,564 + 1,782 + 70 × 16.12 + 20 × 19
        (
            "shop-b",
            {"kva": 30, "changes": [{"from": "2025-11-25", "kva": 10}]} | stop("11-15", "11-20"),
            90,
            6854,
        ),
    ],
)
def test_stopped_days_are_not_counted(plan, contract, kwh, total):
    assert bill(request(WAKAYAMA, plan, contract, kwh, NOVEMBER))["total"] == total


def test_stopped_days_have_no_share_of_a_season():
    period = {"previous_reading": "2025-09-16", "reading": "2025-10-16"}
    usage = {"kwh": 100, "power_factor": 85}
    answer = bill(request(WAKAYAMA, "power", {"kw": 10} | stop("10-01", "10-11"), usage, period))
    # 9,702 × 20/30 + 75 × 15.51 + 25 × 14.06
    assert (answer["total"], notes(answer)) == (7982, ["stop_prorated"])


def test_the_first_announced_work_is_left_out_however_short():
    outages = [
        {"date": day, "minutes": minutes, "maintenance_announced_on": "2025-11-01"}
        for day, minutes in (("2025-11-20", 120), ("2025-11-15", 30))
    ]
    answer = bill(request(TELEMARKER, "c", {"kva": 40, "outages": outages}, 100, NOVEMBER))
    assert amounts(answer, "outage_discount") == ["-443.87"]  # 4% of 11,096.80


def test_the_market_mean_is_that_of_the_nominal_month():
    period = {"previous_reading": "2025-09-30", "reading": "2025-10-31", "nominal_month": "2025-10"}
    means = {"2025-09": 10, "2025-10": 16}
    answer = bill(request(TELEMARKER, "b", {"amperes": 30}, 300, period, market_average=means))
    assert answer["total"] == 8034  # 832.26 + 120 × 20.41 + 180 × 24.74 + 300 × (16 − 15)


@pytest.mark.parametrize(
    ("contract", "contract_kw"),
    [
        ({"demand_history": [420]}, 460),
        ({"demand_history": [480]}, 480),
        # Before the removal, 660 kW would have been within the regular contract.
        (
            {
                "demand_history": [700],
                "equipment": {"change": "removed", "on": "2025-08-03", "agreed_kw": 410},
            },
            460,
        ),
    ],
)
def test_a_shared_meter_settles_measured_power_first(contract, contract_kw):
    backup = {"kw": 200, "meter": "shared", "base_used": 1900, "base_unused": 380, "energy": {"事故": 18}}
    usage = {
        "half_hours": with_slots(half_hours(31, 200), {(5, 9): 330}),
        "backup": {
            "runs": [{"from": "2025-08-05T09:00", "until": "2025-08-05T09:30"}],
            "baseline": {"kw": 500},
        },
    }
    answer = bill(eurus(contract | {"backup": backup}, usage))
    demand = answer["demand"]
    assert (demand["contract_kw"], demand["backup_max_kw"], amounts(answer, "excess")) == (
        contract_kw,
        200,
        [],
    )


@pytest.mark.parametrize(("end", "total"), [("2025-11-30", 3000), ("2025-12-01", 4000), ("2026-01-20", 4000)])
def test_a_last_bill_has_the_version_in_force_when_supply_ends(tmp_path, end, total):
    folder_with(tmp_path, PRICES_ONLY)
    later = PRICES_ONLY.replace("2020-01-01", "2025-12-01").replace("price: 30", "price: 40")
    (tmp_path / "terms/later.yaml").write_text(later, encoding="utf-8")
    assert (
        bill(request("small", "flat", {"supply_end": end}, 100, NOVEMBER), Folder(tmp_path))["total"] == total
    )


def test_where_the_first_prices_begin():
    def house(previous, reading, contract=None, **more):
        period = {"previous_reading": f"2024-{previous}", "reading": f"2024-{reading}"} | more
        return request(WAKAYAMA, "house-a", contract or {}, 0, period)

    assert refusal(house("03-10", "04-10")) == ("no_terms_in_force", "period.reading")
    assert bill(house("04-01", "04-30", bill_month="2024-05"))["total"] == 341
    assert bill(house("04-10", "05-10", {"supply_end": "2024-04-25"}))["total"] == 170
    period = {"previous_reading": "2023-06-09", "reading": "2023-07-10"}
    ended = request(ENEONE, "b", {"amperes": 30, "supply_end": "2023-06-25"}, 350, period)
    assert refusal(ended) == ("no_terms_in_force", "contract.supply_end")


def test_parts_have_the_plans_and_sizes_that_were_billed():
    def parts(document):
        return [
            (p["first_day"], p["last_day"], p["plan"], p["size"], p["unit"]) for p in bill(document)["parts"]
        ]

    changed = {"amperes": 30, "changes": [{"from": "2025-11-25", "plan": "c", "kva": "7.5"}]}
    assert parts(request(TELEMARKER, "b", changed, 100, NOVEMBER)) == [
        ("2025-11-10", "2025-11-24", "b", "30", "amperes"),
        ("2025-11-25", "2025-12-09", "c", "8", "kva"),
    ]
    assert parts(request(ENEONE, "power", {"kw": "0.3"}, 10))[0][3:] == ("0.5", "kw")
    assert parts(request(WAKAYAMA, "house-a", {}, 10))[0][3:] == (None, None)
    assert parts(eurus({"demand_history": [120]}, {"half_hours": half_hours(31, 70)}))[0][3:] == ("140", "kw")


def test_a_bill_stored_without_parts_opens():
    stored = bill(request(WAKAYAMA, "house-a", {}, 10))
    del stored["parts"]
    assert Bill.model_validate(stored).parts == ()


def test_a_way_of_paying_that_is_not_offered_is_noted():
    usage = {"half_hours": half_hours(31)}
    for way in ("direct_debit", "card", "slip", "transfer"):
        low = bill(request(ENEONE, "b", {"amperes": 30, "payment": way}, 100))
        high = bill(eurus({"kw": 600, "payment": way}, usage))
        noted = ["payment_not_offered" in notes(each) for each in (low, high)]
        assert noted == [way == "transfer", way in ("card", "slip")]


@pytest.mark.parametrize(
    ("due", "noted"), [("2025-12-31", True), ("2026-01-31", False), ("2026-02-02", True)]
)
def test_a_due_date_outside_the_month_after_is_noted(due, noted):
    answer = bill(request(TELEMARKER, "b", {"amperes": 30}, 100, NOVEMBER | {"due_date": due}))
    assert notes(answer) == ["due_date_in_other_month"] * noted
