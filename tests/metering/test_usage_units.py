"""Whatever a usage file says of its figures is converted or refused, and never ignored."""

import io
import json
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import accumulate

import pytest

from tests.support import usage_layouts as layouts
from tests.support.in_process import yakkan
from tests.support.usage_layouts import as_csv, as_xlsx, moment, slots
from yakkan.core.calendar import Span
from yakkan.core.problems import Problem
from yakkan.metering.files.usage import read_usage_file

DAYS = layouts.readings(date(2025, 6, 1), 3)
SPAN = Span(date(2025, 6, 1), date(2025, 6, 4))
EXPECTED = [str(kwh) for _, _, kwh in slots(DAYS)]
POINT, OTHER_POINT = "03-0000-0000-0000-0000-0001", "0300000000000000000002"
# How many of each unit a half hour's kWh makes.
PER_KWH = {
    "kWh": 1,
    "Wh": 1000,
    "MWh": "0.001",
    "kW": 2,
    "W": 2000,
    "0.01kWh": 100,
    "千kWh": "0.001",
    "ｋＷ": 2,
}


def times(factor):
    return {day: [kwh * Decimal(factor) for kwh in values] for day, values in DAYS.items()}


def long(heading="使用量", factor=1, beside=None):
    extra = beside or {}
    rows = ([moment(day, slot), kwh, *extra.values()] for day, slot, kwh in slots(times(factor)))
    return [["日時", heading, *extra], *rows]


def wide(factor=1):
    return layouts.tohoku(times(factor))


def opened(rows, save=as_csv, **options):
    return read_usage_file(io.BytesIO(save(rows)), **options)


def read(rows, save=as_csv, **options):
    return opened(rows, save, **options).record.half_hours(SPAN).texts()


def refusal(rows, **options):
    with pytest.raises(Problem) as caught:
        read(rows, **options)
    return caught.value.detail


def under_header(rows, row):
    return [rows[0], row, *rows[1:]]


PLACES = {
    "heading": lambda u, n: long(f"使用量({u})", n),
    "heading with 単位": lambda u, n: long(f"使用量({u}単位)", n),
    "English heading": lambda u, n: long(f"usage_{u}", n),
    "title": lambda u, n: [[f"30分値（{u}）"], *wide(n)],
    "label": lambda u, n: [[f"単位：{u}"], *long(factor=n)],
    "label and value": lambda u, n: [["お客さま番号", "000", "単位", u], *wide(n)],
    "label over value": lambda u, n: [["単位", "ご契約名義"], [u, "例"], *wide(n)],
    "English label": lambda u, n: [[f"All values are in {u}."], *wide(n)],
    "corner": lambda u, n: [[f"日付(単位:{u})", *wide()[0][1:]], *wide(n)[1:]],
    "end of the header": lambda u, n: [[*wide()[0], f"単位:{u}"], *wide(n)[1:]],
    "each slot's heading": lambda u, n: [["日付", *(f"{s}({u})" for s in wide()[0][1:])], *wide(n)[1:]],
    "row of units": lambda u, n: under_header(long(factor=n, beside={"温度": 20}), ["", u, "℃"]),
    "row of units for a day": lambda u, n: under_header(wide(n), ["単位", *[u] * 48]),
    "row of units above": lambda u, n: [["", u], *long(factor=n)],
    "heading over a unit": lambda u, n: [["", "買電", "売電"], *long(u, n, {"kWh": 0})],
    "column": lambda u, n: long(factor=n, beside={"単位": u}),
    "column in a day's row": lambda u, n: [
        [row[0], u if i else "", *row[1:]] for i, row in enumerate(wide(n))
    ],
    "footnote": lambda u, n: [*wide(n), [], [f"※値の単位は{u}です。"]],
}


@pytest.mark.parametrize("unit", PER_KWH)
@pytest.mark.parametrize("place", PLACES)
def test_a_unit_is_converted_wherever_it_is_stated(place, unit):
    assert read(PLACES[place](unit, PER_KWH[unit])) == EXPECTED


@pytest.mark.parametrize("unit", ["kWh", "Wh", "kW"])
def test_a_unit_is_converted_in_a_sheets_name_a_format_or_each_cell(unit):
    rows = long(factor=PER_KWH[unit])
    assert read(rows, partial(as_xlsx, title=f"202506_{unit}")) == EXPECTED
    assert read(rows, partial(as_xlsx, formats={"B": f'0.00" {unit}"'})) == EXPECTED
    assert read([rows[0], *([when, f"{figure:f} {unit}"] for when, figure in rows[1:])]) == EXPECTED


def test_power_in_an_hourly_file_is_the_hours_energy():
    rows = layouts.kansai(DAYS)
    assert read([["単位:kW"], *rows]) == read(rows)


@pytest.mark.parametrize(
    "note",
    [
        ["契約電力", "100kW"],
        ["契約電力(kW)", 50],
        ["契約電力", 100, "kW"],
        ["最大デマンド(kW)", 12],
        ["太陽光 5.5kW 設置"],
        ["プランW", "銭湯 ボストン 高円寺店"],
        ["30分×48コマ"],
        ["お客さま名", "ＭＷ商事", "契約種別", "W"],
        ["ポイント2倍"],
        ["乗率", 1],
        ["乗率", 10, "適用済"],
        ["ご請求金額(円)", 9000],
        ["※1kWh未満は四捨五入します。売電は含みません。"],
        ["ご契約名義", "例: 北陸ガス"],
    ],
)
def test_other_facts_above_the_header_change_nothing(note):
    assert read([note, *wide()]) == EXPECTED


def test_energy_is_chosen_before_power_and_another_columns_unit_is_not_its_own():
    rows = [["デマンド(kW)と使用量"], *long("使用量(kWh)", beside={"デマンド(kW)": 9})]
    assert read(rows) == EXPECTED


@pytest.mark.parametrize(
    "rows",
    [
        [["乗率", 10], *wide("0.1")],
        [["倍率：10倍"], *long(factor="0.1")],
        [["乗率 10 未適用"], *long("使用量(kWh)", "0.1")],
        long(factor="0.1", beside={"乗率": 10}),
        long("使用量(×10kWh)", "0.1"),
        long("使用量(1/100kWh)", 100),
    ],
)
def test_a_clear_multiplier_is_applied(rows):
    assert read(rows) == EXPECTED


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([["乗率", 10], *long("使用量(kWh)")], "not whether the figures include it"),
        (long("使用量(kWh×10)"), "multiplier"),
        (long("使用量(x0.1)"), "multiplier"),
        (long("使用量(千)"), "multiplier"),
        (long("使用量(1/10)"), "multiplier"),
        (long("使用量(kWh)*10"), "multiplier"),
        (long("使用量(10³Wh)"), "multiplier"),
        (long("使用量(0.5kWh)"), "mentions 0.5kWh"),
        (long("使用量(kcal)"), "mentions kcal"),
        ([["係数", 10], *wide()], "multiplier"),
        ([["単位", "個"], *wide()], "個, which is not one of electricity"),
        ([*wide(), ["※表の値を10で割るとkWhになります"]], "multiplier"),
        ([["単位:1/10"], *wide()], "multiplier"),
        ([*wide(), ["※値は10倍して表示しています"]], "multiplier"),
        ([*wide(), ["※乗率を掛けてください"]], "multiplier"),
        ([["単位:Wh"], *long("使用量(kWh)")], "row 1: states the unit Wh, but row 2 states kWh"),
        ([*wide(), ["※Whに換算しています。"]], "mentions Wh"),
        ([["30分デマンド値"], *wide()], "add --unit kW"),
        ([["0.1kWh単位"], *wide()], "the step that they are rounded to"),
        (long("使用量(m3)"), "m3, which is not one of electricity"),
        ([["単位:MJ"], *wide()], "not one of electricity"),
        (long(beside={"単位": "1パック"}), "is not known"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_unclear_or_not_electricity_is_refused(rows, cause):
    assert cause in refusal(rows)


def test_the_option_states_a_unit_that_the_file_does_not_and_conflicts_with_one_it_does():
    assert read(wide(1000), unit="wh") == EXPECTED
    assert read(long("使用量(Wh)", 1000), unit="Wh") == EXPECTED
    assert read([*wide(), ["※kWに換算すると最大需要電力になります。"]], unit="kWh") == EXPECTED
    assert "conflicts with --unit Wh" in refusal(long("使用量(kWh)"), unit="Wh")
    assert "must be a unit such as" in refusal(wide(), unit="m3")


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("ガス使用量", "is gas"),
        ("水使用量", "is water"),
        ("発電量(kWh)", "generated"),
        ("売電電力量", "exported"),
        ("累計使用量", "running total"),
    ],
)
def test_another_quantity_is_refused_by_name(name, said):
    assert said in refusal(long(name))
    assert said in refusal(long(name), column="B")
    assert said in refusal([[name], *wide()])
    assert said in refusal(long(beside={"種別": name}))


@pytest.mark.parametrize("days_between_resets", [1, 3])
def test_a_running_total_is_refused_whatever_it_is_called(days_between_resets):
    header, *rows = long()
    length = 48 * days_between_resets
    runs = (
        accumulate(kwh for _, kwh in rows[start : start + length]) for start in range(0, len(rows), length)
    )
    totals = [total for run in runs for total in run]
    assert "running total" in refusal([header, *zip((when for when, _ in rows), totals, strict=True)])


def test_the_supply_point_is_kept_and_a_second_is_refused():
    in_column = long(beside={"供給地点特定番号": POINT})
    in_title = [[f"供給地点特定番号：{POINT}"], *wide()]
    assert {opened(rows).supply_point for rows in (in_column, in_title)} == {POINT.replace("-", "")}
    assert opened(wide()).supply_point is None
    by_name = long(beside={"お客さま番号": "A-1"})
    in_column[-1][-1], by_name[-1][-1] = OTHER_POINT, "A-2"
    in_title[-1:-1] = [["供給地点特定番号", OTHER_POINT], wide()[0]]
    for rows in (in_column, in_title, by_name):
        assert "a second supply point" in refusal(rows)


def test_a_home_monitors_file_needs_its_unit():
    rows = long("主幹買電", 1000, {"主幹売電": 0, "ガス使用量": "-"})
    assert "add --unit Wh" in refusal(rows)
    assert read(rows, unit="Wh") == EXPECTED


def test_whole_numbers_too_large_for_the_contract_are_not_billed_as_kwh(tmp_path):
    period = {"previous_reading": "2025-06-01", "reading": "2025-07-01"}
    request = {"terms": "eneone-hokuriku", "plan": "b", "contract": {"amperes": 30}, "period": period}
    (tmp_path / "request.json").write_text(json.dumps(request))

    def price(figure, *options):
        days = dict.fromkeys(layouts.readings(date(2025, 6, 1), 30), [figure] * 48)
        (tmp_path / "usage.csv").write_bytes(as_csv(layouts.tohoku(days)))
        return yakkan(
            "price", tmp_path / "request.json", "--usage", tmp_path / "usage.csv", "--json", *options
        )

    assert "Add --unit Wh" in price(50).rows()[0]["detail"]
    assert price(50, "--unit", "Wh").rows()[0]["kwh"] == 72
    assert price(1).rows()[0]["kwh"] == 1440
