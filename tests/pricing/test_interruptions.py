"""Suspension and outage."""

import pytest

from tests.support.bills import amounts, bill, notes, refusal, request, workings


def telemarker(kwh=100, **contract):
    return request("telemarker-chubu", "b", {"amperes": 30} | contract, kwh)


def outage(day, minutes=60, **more):
    return {"date": f"2025-10-{day}", "minutes": minutes} | more


def test_three_outage_days_with_one_announced_take_off_two():
    outages = [outage(15), outage(16), outage(20, maintenance_announced_on="2025-10-17")]
    answer = bill(telemarker(outages=outages))
    assert workings(answer, "outage_discount") == ["832.26 × -4% × 2日 = -66.5808"]
    assert answer["total"] == 2806  # 832.26 + 2041 − 66.5808


@pytest.mark.parametrize(
    ("outages", "days"),
    [
        ([outage(15, 59)], 0),
        ([outage(15, 30), outage(15, 30)], 1),
        ([outage(15, caused_by_customer=True)], 0),
        ([outage(15, maintenance_announced_on="2025-10-13")], 1),
        ([outage(day, maintenance_announced_on="2025-10-01") for day in (15, 16)], 1),
        ([outage(15, maintenance_announced_on="2025-10-01"), outage(15)], 1),
    ],
)
def test_which_days_count(outages, days):
    assert amounts(bill(telemarker(outages=outages)), "outage_discount") == ["-33.29"] * days


def test_the_outage_discount_is_on_the_whole_month_but_never_more_than_is_charged():
    short = {"supply_end": "2025-10-20"}
    assert amounts(bill(telemarker(outages=[outage(15)], **short)), "outage_discount") == ["-33.29"]
    answer = bill(telemarker(outages=[outage(day) for day in range(10, 20)], **short))
    assert amounts(answer, "base") + amounts(answer, "outage_discount") == ["268.47", "-268.47"]


def test_suspended_days_pay_half_the_base():
    overlapping = [
        {"from": "2025-10-01", "until": "2025-10-18"},
        {"from": "2025-10-15", "until": "2025-10-20"},
    ]
    assert amounts(bill(telemarker(suspensions=overlapping)), "suspension_discount") == ["-134.23"]  # 10/31


def test_a_base_halved_for_no_use_is_not_halved_again():
    assert bill(telemarker(0, suspensions=[{"from": "2025-10-01", "until": "2025-12-01"}]))["total"] == 416


def test_charges_run_on_under_other_terms():
    answer = bill(request("eneone-hokuriku", "b", {"amperes": 30, "outages": [outage(15)]}, 100))
    assert (answer["total"], notes(answer)) == (3901, ["no_interruption_discount"])


def test_an_interruption_outside_the_period_is_refused():
    assert refusal(telemarker(outages=[outage("09")])) == ("invalid_request", "contract.outages[0].date")
    earlier = [{"from": "2025-10-01", "until": "2025-10-10"}]
    assert refusal(telemarker(suspensions=earlier)) == ("invalid_request", "contract.suspensions[0]")


def test_the_cap_is_the_base_of_every_plan_in_the_period():
    change = {"from": "2025-10-12", "plan": "power", "kw": 5, "power_factor": 85}
    answer = bill(telemarker(changes=[change], outages=[outage(10), outage(11)]))
    assert amounts(answer, "outage_discount") == ["-66.58"]
