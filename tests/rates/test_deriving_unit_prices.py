"""Unit prices from their inputs. Expected values are model-labelled from the terms, or were published."""

from datetime import date
from pathlib import Path

import pytest

import yakkan
from yakkan.core.calendar import Month
from yakkan.core.exact import read_number
from yakkan.core.money import yen_text
from yakkan.core.problems import Problem
from yakkan.pricing.use_cases import price
from yakkan.rates.definitions import definitions_for
from yakkan.rates.files.folder import Folder
from yakkan.rates.inputs import FUELS, Input, InputKey
from yakkan.rates.plausibility import warnings_about
from yakkan.rates.use_cases.calculation import calculate

BUNDLED = Folder.bundled()
ENEONE = (Path(yakkan.__file__).parent / "data/terms/eneone-hokuriku.yaml").read_text(encoding="utf-8")
SPRING_2025 = {"month": "2025-05", "crude": 75519, "lng": 96530, "coal": 22788}


@pytest.fixture
def folder(tmp_path):
    def make(*rate_files, terms=None):
        for name in ("rates", "terms"):
            (tmp_path / name).mkdir(exist_ok=True)
        for index, text in enumerate(rate_files):
            (tmp_path / f"rates/{index}.csv").write_text(text, encoding="utf-8")
        if terms:
            (tmp_path / "terms/own.yaml").write_text(terms, encoding="utf-8")
        return Folder(tmp_path, beneath=BUNDLED)

    return make


def unit(source, series, month):
    rate = source.rate(series, Month(month))
    return rate and yen_text(rate.value)


def sixth(old="", new=""):
    assert old in ENEONE
    return ENEONE.replace("id: eneone-hokuriku", "id: sixth").replace(old, new, 1)


@pytest.mark.parametrize(
    ("series", "month", "expected"),
    [
        ("eneone-hokuriku.fuel", "2025-05", "-6.77"),  # -6.765 rounds on its magnitude
        ("eurus.fuel.kyushu.high", "2025-05", "2.02"),  # 2.015
        ("eurus.island.kyushu", "2026-02", "0.05"),
        ("eneone-hokuriku.fuel", "2023-07", "-2.34"),
        ("eneone-hokuriku.fuel.transitional", "2023-07", "-2.57"),
        ("eneone-hokuriku.fuel.transitional", "2025-05", None),
        ("eneone-hokuriku.fuel", "2025-12", "-8.05"),
        ("telemarker-chubu.fuel", "2025-04", "2.94"),
        ("telemarker-chubu.market_average", "2025-02", "14.93"),
        ("eurus.fuel.tokyo.high", "2023-07", None),  # before its terms
        ("eurus.fuel.tokyo.high", "2025-12", None),
        ("wakayama.procurement", "2026-02", None),
    ],
)
def test_the_bundled_inputs_give(series, month, expected):
    assert unit(BUNDLED, series, month) == expected


@pytest.mark.parametrize("month", ["2025-05", "2026-02", "2026-03"])
def test_the_formula_gives_the_unit_that_the_utility_published(month):
    assert "import prices" in BUNDLED.rate("eneone-hokuriku.fuel", Month(month)).origin
    assert unit(BUNDLED, "eneone-hokuriku.fuel", month) == unit(BUNDLED, "hokuriku-electric.fuel", month)


def test_a_new_retailer_needs_no_rates_of_its_own(folder):
    own = folder(terms=sixth())
    # 82,043 × 0.0415 + 93,635 × 0.0745 + 23,209 × 1.2499 = 39,389.5; (39,400 − 79,800) × 0.165 = −6,666
    assert (unit(own, "sixth.fuel", "2024-12"), unit(own, "sixth.fuel", "2025-12")) == ("-6.67", "-8.05")


def test_a_cap_limits_what_is_passed_on(folder):
    own = folder(terms=sixth("base_price: 79800", "base_price: 20000\n    cap: 30000"))
    assert unit(own, "sixth.fuel", "2024-12") == "1.65"
    assert "上限" in own.rate("sixth.fuel", Month("2024-12")).basis.working[1]


def test_a_unit_that_follows_itself_is_not_published(folder):
    own = folder(terms=sixth("same_as: hokuriku-electric.fuel", "same_as: sixth.fuel"))
    assert unit(own, "sixth.fuel", "2025-12") is None


def test_a_stated_unit_comes_before_a_derived_one(folder):
    own = folder("series,month,value\neneone-hokuriku.fuel,2025-05,-1.00")
    assert unit(own, "eneone-hokuriku.fuel", "2025-05") == "-1.00"


def test_a_last_bill_ending_in_july_2023_takes_augusts_transitional_unit(folder):
    own = folder("first_month,last_month,crude,lng,coal\n2023-03,2023-05,71300,106865,43744")
    request = {
        "terms": "eneone-hokuriku",
        "plan": "b",
        "contract": {"amperes": 30, "supply_end": "2023-07-25"},
        "period": {"previous_reading": "2023-07-10", "reading": "2023-08-09"},
        "usage": {"kwh": 100},
    }
    fuel = next(each for each in price(request, own, own).document()["rates"] if each["name"] == "fuel")
    assert (fuel["month"], fuel["value"]) == ("2023-08", "-2.57")


def test_trade_statistics_are_averaged_by_weight(folder):
    rows = ["month,fuel,quantity,value"]
    for month, millions, crude in (("2026-01", 20, 60_000), ("2026-02", 10, 70_000), ("2026-03", 10, 90_002)):
        for fuel, yen in (("crude", crude), ("lng", 95_000), ("coal", 20_000)):
            rows.append(f"{month},{fuel},{millions * 10**6},{millions * 1000 * yen}")
    own = folder("\n".join(rows))
    # 70,000.5 by weight, where the plain mean is 73,334.
    assert own.rate("eneone-hokuriku.fuel", Month("2026-06")).basis.import_prices["crude"] == 70_001
    # Two of July's three months are not enough.
    assert own.rate("eneone-hokuriku.fuel", Month("2026-07")) == BUNDLED.rate(
        "eneone-hokuriku.fuel", Month("2026-07")
    )


@pytest.mark.parametrize(
    ("cost", "expected"), [("13.01", "0.01"), ("13", "0.00"), ("10", "0.00"), ("9.99", "-0.01")]
)
def test_the_procurement_unit_is_the_cost_outside_the_band(folder, cost, expected):
    own = folder(
        f"series,first_month,last_month,cost\nwakayama.procurement,2025-09,2025-11,{cost}",
        "series,month,last_month,bottom,top\nwakayama.procurement,2025-05,2026-04,10,13",
    )
    assert unit(own, "wakayama.procurement", "2026-02") == expected


def test_a_month_takes_the_version_in_force_at_its_end():
    old = BUNDLED.versions("eneone-hokuriku")[0]
    new = old.model_copy(update={"effective": date(2025, 6, 15)})
    used = [
        definitions_for([old, new], Month(m))["eneone-hokuriku.fuel"].terms for m in ("2025-05", "2025-06")
    ]
    assert used == [old, new]


def test_units_by_month_of_use_begin_the_month_before_the_terms():
    versions = BUNDLED.versions("eurus")
    assert [len(definitions_for(versions, Month(m))) for m in ("2023-08", "2023-09", "2023-10")] == [
        0,
        21,
        21,
    ]


def test_july_2023_is_calculated_with_its_twin():
    request = {"terms": "eneone-hokuriku", "month": "2023-07", "crude": 71300, "lng": 106865, "coal": 43744}
    answer = calculate(request, BUNDLED)
    assert (answer.fuel, [each.value for each in answer.units]) == ("-2.34", ["-2.34", "-2.57"])


@pytest.mark.parametrize(("name", "expected"), [("warnings", "-6.77"), ("month", "2025-05")])
def test_a_unit_stands_under_any_name_but_that_of_a_field(folder, name, expected):
    formula = "crude: 0.0415, lng: 0.0745, coal: 1.2499, base_price: 79800, base_unit: 0.165"
    added = f"\nunit_prices:\n  - {{kind: fuel_formula, name: {name}, label: x, clause: x, {formula}}}\n"
    own = folder(terms=sixth("\nunit_prices:\n", added))
    answer = calculate({"terms": "sixth", **SPRING_2025}, own).document()
    assert (answer[name], answer["doubts"]) == (expected, [])


def test_a_warning_keeps_its_template_in_a_result():
    (warning,) = calculate({"terms": "eneone-hokuriku", **SPRING_2025, "coal": 22}, BUNDLED).doubts
    assert warning == "coal is 22, outside 3,000 to 120,000 yen a tonne; check its unit"
    assert "{value}" in warning.template


def test_each_price_is_rounded_before_it_is_weighted():
    # 52,549.5 is 52,550 and so 52,600; unrounded, it would be 52,500.
    request = {"terms": "eurus", "area": "kyushu", "plan": "high", **SPRING_2025, "crude": "52549.5"}
    assert calculate(request, BUNDLED).units[-1].average_fuel_price == 52_600


@pytest.mark.parametrize(
    ("changes", "code", "field"),
    [
        ({"terms": "eurus", "plan": "high"}, "invalid_request", "area"),
        ({"terms": "eurus", "area": "tokyo"}, "invalid_request", "plan"),
        ({"area": "tokyo"}, "invalid_request", "area"),
        ({"plan": "z"}, "invalid_request", "plan"),
        ({"terms": "wakayama"}, "invalid_request", "terms"),
        ({"terms": "nobody"}, "invalid_request", "terms"),
        ({"crude": -1}, "invalid_request", "crude"),
        ({"month": "2023-06"}, "no_terms_in_force", "month"),
    ],
)
def test_a_calculation_is_refused(changes, code, field):
    with pytest.raises(Problem) as refused:
        calculate({"terms": "eneone-hokuriku", **SPRING_2025, **changes}, BUNDLED)
    assert (refused.value.code, refused.value.errors[0].field) == (code, field)


def warned(kind, subject="", **figures):
    month = Month("2022-10")
    numbers = {name: read_number(value) for name, value in figures.items()}
    return " ".join(warnings_about(Input(InputKey(kind, subject, month, month), numbers, "a test")))


@pytest.mark.parametrize(
    ("prices", "warning"),
    [
        ((100_000, 165_000, 60_000), None),  # a little over the highs of 2022
        ((16_000, 50_000, 8_000), None),  # a little under the lows of 2020
        (("68.811", 82_647, 18_082), "check its unit"),
        ((68_811, 82_647_000, 18_082), "check its unit"),
        ((68_811, 18_082, 82_647), "swapped"),
        ((18_082, 82_647, 68_811), "swapped"),
        ((82_647, 68_811, 18_082), "swapped"),
    ],
)
def test_import_prices_are_warned_of_for_typing_errors_and_not_for_crises(prices, warning):
    found = warned("import_prices", **dict(zip(FUELS, prices, strict=True)))
    assert warning in found if warning else not found


def test_prices_for_a_kwh_are_warned_of_for_typing_errors_and_not_for_crises():
    assert (
        not warned("spot", mean="58.95") + warned("spot", mean="3.65") + warned("rate", "levy", value="1.4")
    )
    assert warned("spot", mean=58_950)
    assert warned("rate", "levy", value=398)
    assert warned("rate", "chubu-electric.fuel", value="-0.00677")
    assert warned("cost", cost="0.0142")


def test_a_folder_refuses_an_unlikely_input_until_it_is_confirmed(folder):
    rows = "series,month,value,confirmed\nlevy,2030-05,39.8,"
    with pytest.raises(Problem, match=r"0\.csv: rate:levy:2030-05: value is 39\.8.*confirmed"):
        unit(folder(rows), "levy", "2030-05")
    assert unit(folder(rows + "yes"), "levy", "2030-05") == "39.80"
