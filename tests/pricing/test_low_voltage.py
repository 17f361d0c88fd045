"""Sizes, seasons, dates and rates at low voltage, beyond what tests/cases holds."""

import pytest

from tests.support.bills import (
    OCTOBER,
    amounts,
    bill,
    half_hours,
    notes,
    refusal,
    request,
    with_slots,
    workings,
)

QENEST = {"prices": {"base": 900, "tiers": [{"price": 20}]}}


def eneone(contract=None, usage=100, period=OCTOBER, **unit_prices):
    return request("eneone-hokuriku", "b", {"amperes": 30} | (contract or {}), usage, period, **unit_prices)


@pytest.mark.parametrize(
    ("terms", "plan", "size", "base"),
    [
        ("eneone-hokuriku", "power", {"kw": "0.1"}, "582.58"),
        ("eneone-hokuriku", "power", {"kw": "0.51"}, "1165.17"),
        ("eneone-hokuriku", "c", {"kva": "5.5"}, "1749.00"),
        ("eneone-hokuriku", "c", {"kva": 50}, "14575.00"),
        ("telemarker-chubu", "power", {"kw": "0.5"}, "543.40"),
        ("wakayama", "power", {"kw": "0.5"}, "970.20"),
    ],
)
def test_sizes_are_rounded_before_use(terms, plan, size, base):
    assert amounts(bill(request(terms, plan, size, {"kwh": 999, "power_factor": 85})), "base") == [base]


@pytest.mark.parametrize(
    ("terms", "plan", "contract", "expected"),
    [
        ("eneone-hokuriku", "c", {"kva": "5.49"}, ("contract_not_allowed", "contract.kva")),
        ("wakayama", "house-a", {"kva": "5.5"}, ("contract_not_allowed", "contract.kva")),
        ("wakayama", "power", {"kw": "0.4"}, ("contract_not_allowed", "contract.kw")),
        ("wakayama", "house-a", {"area": "tokyo"}, ("contract_not_allowed", "contract.area")),
        ("wakayama", "house-a", {"options": ["gold"]}, ("invalid_request", "contract.options[0]")),
        ("wakayama", "house-a", QENEST, ("contract_not_allowed", "contract.prices")),
        ("wakayama", "house-a", {"reserve": {"base": 1}}, ("contract_not_allowed", "contract.reserve")),
        ("eneone-hokuriku", "c", {"amperes": 30}, ("invalid_request", "contract.kva")),
        ("qenest", "kt", {}, ("invalid_request", "contract.prices")),
        ("qenest", "kt", {"prices": {"base": 1}}, ("invalid_request", "contract.prices.tiers")),
        ("qenest", "kt", {"prices": {"bse": 1}}, ("invalid_request", "contract.prices.bse")),
        (
            "qenest",
            "kt",
            {"prices": {"base": 1, "tiers": [{"up_to": 9, "price": 1}]}},
            ("invalid_request", "contract.prices.tiers"),
        ),
        ("qenest", "kt", QENEST | {"metering_loss": {}}, ("contract_not_allowed", "contract.metering_loss")),
    ],
)
def test_what_a_plan_does_not_offer_is_named(terms, plan, contract, expected):
    assert refusal(request(terms, plan, contract, 1)) == expected


def test_a_number_is_read_exactly():
    assert bill(eneone(usage="120.49999999999999999999999"))["kwh"] == 120


def test_half_hours_are_summed_before_rounding():
    assert bill(eneone(usage={"half_hours": half_hours(31, "0.1")}))["kwh"] == 149


@pytest.mark.parametrize("values", [[], half_hours(31)[1:], half_hours(32), [None, *half_hours(31)[1:]]])
def test_half_hours_must_fill_the_billed_days(values):
    assert refusal(eneone(usage={"half_hours": values})) == ("incomplete_usage", "usage.half_hours")


def test_summer_kwh_comes_from_half_hours_where_given():
    period = {"previous_reading": "2025-06-21", "reading": "2025-07-21"}
    values = with_slots(half_hours(30), {(10, 23.5): "89.5", (11, 0): "10.5"})
    answer = bill(request("wakayama", "power", {"kw": 1}, {"half_hours": values, "power_factor": 85}, period))
    assert workings(answer, "energy") == ["11 kWh × 15.51", "89 kWh × 14.06"]


def test_metering_at_another_voltage_is_corrected_before_rounding():
    assert bill(request("wakayama", "house-a", {"metering_loss": {}}, "150.4"))["kwh"] == 155  # 154.912


def test_the_nominal_month_decides_eneones_proration():
    slipped = {"previous_reading": "2026-02-01", "reading": "2026-03-07"}  # 34 days
    assert amounts(bill(eneone(period=slipped)), "base") == ["1061.89"]  # × 34/28
    assert amounts(bill(eneone(period=slipped | {"nominal_month": "2026-01"})), "base") == ["874.50"]


def test_a_start_and_an_end_on_the_reading_days_do_not_prorate():
    contract = {"amperes": 30, "supply_start": "2025-10-10", "supply_end": "2025-11-10"}
    assert workings(bill(request("telemarker-chubu", "b", contract, 1)), "base") == ["30 A: 832.26"]


@pytest.mark.parametrize(
    ("contract", "field"),
    [
        ({"supply_start": "2025-11-10"}, "contract.supply_start"),
        ({"supply_end": "2025-10-10"}, "contract.supply_end"),
        ({"supply_start": "2025-10-20", "supply_end": "2025-10-20"}, "contract.supply_end"),
    ],
)
def test_a_bill_needs_a_supplied_day(contract, field):
    assert refusal(eneone(contract)) == ("invalid_request", field)


@pytest.mark.parametrize(("end", "price"), [("2023-07-31", "30.20"), ("2023-08-01", "30.27")])
def test_transitional_prices_follow_the_obligation_not_the_reading(end, price):
    period = {"previous_reading": "2023-07-10", "reading": "2023-08-09"}
    assert workings(bill(eneone({"supply_end": end}, 100, period)), "energy") == [f"100 kWh × {price}"]


def test_a_slip_takes_the_place_of_the_statement_fee():
    assert bill(eneone({"payment": "slip", "options": ["paper_statement"]}))["fees"] == 330


def test_an_invoices_due_date_rolls_over_new_year():
    period = OCTOBER | {"due_date": "2025-12-31"}
    assert bill(request("telemarker-chubu", "b", {"amperes": 30}, 1, period))["due_date"] == "2026-01-05"
    assert refusal(request("wakayama", "house-a", {}, 1, period)) == ("invalid_request", "period.due_date")


def test_qenest_counts_from_the_day_billing_became_possible_and_does_not_roll():
    period = OCTOBER | {"billable_on": "2025-11-15"}
    assert bill(request("qenest", "kt", QENEST, 1, period))["due_date"] == "2025-11-29"  # a Saturday


def test_a_stated_bill_month_picks_the_published_rates():
    period = {"previous_reading": "2025-04-01", "reading": "2025-05-01", "bill_month": "2025-04"}
    answer = bill(eneone(period=period) | {"unit_prices": {}})
    assert {rate["name"]: rate["value"] for rate in answer["rates"]} == {
        "fuel": "-6.65",
        "subsidy": "1.30",
        "levy": "3.49",
    }
    assert all(rate["origin"] and rate["revision"] == 1 for rate in answer["rates"])


@pytest.mark.parametrize(("month", "expected"), [("2025-11", []), ("2027-04", ["subsidy_unknown"])])
def test_a_month_past_the_subsidy_series_says_so(month, expected):
    period = {"previous_reading": f"{month}-01", "reading": f"{month}-28"}
    answer = bill(eneone(period=period) | {"unit_prices": {"fuel": 0}})
    assert (amounts(answer, "subsidy"), notes(answer)) == ([], expected)


@pytest.mark.parametrize("given", [{"feul": 1}, {"levy": -1}, {"subsidy": "-2.5"}, {"fuel": 10001}])
def test_a_bad_unit_price_is_named(given):
    assert refusal(eneone() | {"unit_prices": given}) == (
        "invalid_request",
        f"unit_prices.{next(iter(given))}",
    )


@pytest.mark.parametrize("given", [{"procurement": 1}, {"fuel": {"2025-10": 5}}])
def test_a_unit_price_that_the_bill_does_not_use_is_pointed_out(given):
    answer = bill(eneone() | {"unit_prices": given})
    assert [note["code"] for note in answer["notes"]] == ["unit_price_unused"]


def test_a_power_factor_given_as_a_ratio_is_refused():
    usage = {"kwh": 1, "power_factor": "0.95"}
    assert refusal(request("wakayama", "power", {"kw": 5}, usage)) == (
        "invalid_request",
        "usage.power_factor",
    )
