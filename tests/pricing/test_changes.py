"""Changes of size, plan and power factor within a period."""

import pytest

from tests.support.bills import amounts, bill, half_hours, refusal, request, with_slots, workings

NOVEMBER = {"previous_reading": "2025-11-10", "reading": "2025-12-10"}  # 30 days
QENEST = {"base": 900, "tiers": [{"up_to": 100, "price": 20}, {"price": 30}]}


def changing(contract, **change):
    return contract | {"changes": [{"from": "2025-11-25"} | change]}


def test_a_change_of_plan_shares_kwh_with_ten_amperes_as_one_kva():
    contract = changing({"amperes": 40}, plan="c", kva=6)
    answer = bill(request("telemarker-chubu", "b", contract, 500, NOVEMBER))
    # 4 : 6 gives 200 and 300 kWh, and half a period has widths of 60 and 90.
    assert workings(answer, "energy") == [
        *("60 kWh × 20.41", "90 kWh × 24.74", "50 kWh × 27.61"),
        *("60 kWh × 20.89", "90 kWh × 24.74", "150 kWh × 26.22"),
    ]
    assert amounts(answer, "base") == ["554.84", "832.26"]
    assert (answer["plan"], answer["total"]) == ("c", 13631)


def test_the_market_amount_is_rounded_once_across_a_change_of_plan():
    contract = changing({"amperes": 60}, plan="c", kva=6)
    answer = bill(request("telemarker-chubu", "b", contract, 100, NOVEMBER, market_average="15.01"))
    assert amounts(answer, "market") == ["1.00"]  # each half alone would round 0.50 up


def test_a_change_of_power_factor_splits_the_period():
    usage = {"kwh": 100, "power_factor": 80}
    answer = bill(request("wakayama", "power", changing({"kw": 10}, power_factor=90), usage, NOVEMBER))
    assert amounts(answer, "power_factor") == ["242.55", "-242.55"]


def test_half_hours_decide_each_parts_kwh_and_an_empty_part_is_not_halved():
    usage = {"half_hours": with_slots(half_hours(30), {(16, 0): "10.4"})}
    answer = bill(request("telemarker-chubu", "b", changing({"amperes": 30}, amperes=60), usage, NOVEMBER))
    assert amounts(answer, "base") == ["416.13", "832.26"]
    assert [line["label"] for line in answer["lines"] if line["code"] == "energy"] == [
        "電力量料金（第1段階） 11/25〜12/9"
    ]


def test_a_plan_without_a_size_shares_kwh_by_days():
    answer = bill(request("wakayama", "house-a", changing({}, plan="shop-b", kva=10), 100, NOVEMBER))
    assert workings(answer, "energy") == ["42 kWh × 20.31", "50 kWh × 16.12"]  # the block is 8 kWh


def test_no_share_goes_below_zero_when_every_one_rounds_up():
    changes = [("11-18", 60), ("11-22", 30), ("11-30", 60)]  # 8 days at 30 A and 4 at 60 A, twice
    contract = {"amperes": 30, "changes": [{"from": f"2025-{day}", "amperes": size} for day, size in changes]}
    period = {"previous_reading": "2025-11-10", "reading": "2025-12-04"}
    assert amounts(bill(request("telemarker-chubu", "b", contract, 2, period)), "energy") == ["20.41"] * 2


@pytest.mark.parametrize("change", [{"kva": "10.2"}, {"power_factor": 90}, {"plan": "shop-b"}])
def test_a_change_that_leaves_the_charge_alone_does_not_prorate(change):
    contract = changing({"kva": 10, "supply_start": "2025-11-15"}, **change)
    assert amounts(bill(request("wakayama", "shop-b", contract, 1, NOVEMBER)), "base") == ["3564.00"]


def test_the_working_shows_how_a_tier_was_shrunk():
    answer = bill(request("wakayama", "shop-b", {"kva": 6, "supply_start": "2025-11-25"}, 1, NOVEMBER))
    assert answer["lines"][1]["working"] == "1 kWh × 16.12（120 kWhの区分を日割で60 kWhに）"


@pytest.mark.parametrize("plan", ["standard", "kt"])
def test_tiers_that_do_not_shrink_are_not_granted_twice(plan):
    contract = changing({"prices": QENEST}, prices={"base": 1200})
    answer = bill(request("qenest", plan, contract, 300, NOVEMBER))
    assert answer["total"] == 450 + 600 + 100 * 20 + 200 * 30


def test_a_change_on_the_reading_day_is_no_change_within_the_period():
    contract = {"amperes": 30, "changes": [{"from": "2025-11-10", "amperes": 40}]}
    assert amounts(bill(request("eneone-hokuriku", "b", contract, 1, NOVEMBER)), "base") == ["1166.00"]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ([{"from": "2025-12-10", "amperes": 40}], ("invalid_request", "contract.changes[0].from")),
        ([{"from": "2025-11-20", "amperes": 40}] * 2, ("invalid_request", "contract.changes[1].from")),
        ([{"from": "2025-11-20"}], ("invalid_request", "contract.changes[0]")),
        ([{"from": "2025-11-20", "plan": "c"}], ("invalid_request", "contract.changes[0].kva")),
        ([{"from": "2025-11-20", "plan": "z"}], ("invalid_request", "contract.changes[0].plan")),
        ([{"from": "2025-11-20", "amperes": 35}], ("contract_not_allowed", "contract.changes[0].amperes")),
        ([{"from": "2025-11-20", "kva": 8}], ("contract_not_allowed", "contract.changes[0].kva")),
    ],
)
def test_a_bad_change_is_named(changes, expected):
    contract = {"amperes": 30, "changes": changes}
    assert refusal(request("telemarker-chubu", "b", contract, 1, NOVEMBER)) == expected
