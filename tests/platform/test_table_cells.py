from datetime import date
from fractions import Fraction

import pytest

from yakkan.platform.spreadsheets import (
    is_total,
    read_date,
    read_month,
    read_quantity,
    read_supply_point,
    read_time,
    read_timestamp,
)

MAY_DAY = date(2025, 5, 1)
POINT = "0512345678901234567891"


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("３０Ａ", "30"),
        ("1,234,567.8", "1234567.8"),
        ("▲1.23", "-1.23"),
        ("△ 1.23円", "-1.23"),
        ("−１．２３", "-1.23"),
        ("¥1,200", "1200"),
        (".5", "0.5"),
        ("2.8E+01", "28"),
        ("1E-05", "0.00001"),
        ('="012"', "12"),
    ],
)
def test_numbers_are_read_as_typed(text, number):
    assert read_quantity(text, ["A", "円"]) == Fraction(number)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("1,5", "ambiguous"),
        ("0,123", "ambiguous"),
        ("1.234,5", "ambiguous"),
        ("1.2.3", "ambiguous"),
        ("1 234", "must be a number"),
        ("(12)", "must be a number"),
        ("▲-1", "must be a number"),
        ("10²", "must be a number"),
        ("30kVA", "the unit must be A"),
        ("3万", "the unit must be A"),
        ("¥30", "not an amount of money"),
        ("1.23E+11", "loses digits"),
    ],
)
def test_an_unclear_number_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_quantity(text, ["A"])


@pytest.mark.parametrize(
    "text",
    [
        *["2025/5/1", "20250501", "2025年5月1日", "令和7年5月1日", "R7.5.1", "r07/05/01", "２０２５．５．１"],
        *["2025/05/01(木)", "2025-05-01 00:00:00", "1-May-2025", "May 1, 2025", "㋿7年5月1日"],
    ],
)
def test_every_spelling_of_a_date(text):
    assert read_date(text) == MAY_DAY


def test_eras():
    assert read_date("令和元年5月1日") == date(2019, 5, 1)
    assert read_date("H31.4.30") == date(2019, 4, 30)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("5/1/2025", "ambiguous"),
        ("25/5/1", "ambiguous"),
        ("7年5月1日", "ambiguous"),
        ("5/1", "has no year"),
        ("45778", "Excel's count of days"),
        ("2025/2/29", "not in the calendar"),
        ("R1.4.30", "before 令和 began"),
        ("2025/5/1 9:30", "has a time of day"),
        ("2205/5/1", "must be from"),
    ],
)
def test_an_unclear_date_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_date(text)


@pytest.mark.parametrize(
    "text", ["2025-05", "2025/5", "202505", "2025年5月分", "R7.5", "2025/5/1", "May 2025"]
)
def test_every_spelling_of_a_month(text):
    assert read_month(text) == "2025-05"


@pytest.mark.parametrize(
    ("text", "cause"), [("2025.1", "ambiguous"), ("2025/5/2", "a day"), ("May-25", "not")]
)
def test_an_unclear_month_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_month(text)


def test_times():
    texts = ["0:00", "9:30:00", "９時３０分", "12:30 AM", "12:00 PM", "午後1:30", "24:00"]
    assert [read_time(text) for text in texts] == [0, 570, 570, 30, 720, 810, 1440]


@pytest.mark.parametrize("text", ["24:30", "9:60", "9:30:15", "13:00 PM", "午後12:00", "930"])
def test_an_unclear_time_is_refused(text):
    with pytest.raises(ValueError, match=text):
        read_time(text)


@pytest.mark.parametrize(
    "text",
    [
        "2025/5/1 0:30",
        "202505010030",
        "2025年5月1日0時30分",
        "2025-05-01T00:30+09:00",
        "2025-04-30T15:30:00Z",
    ],
)
def test_timestamps_are_in_japan(text):
    assert read_timestamp(text) == (MAY_DAY, 30)


@pytest.mark.parametrize("text", [POINT, f'="{POINT}"', f"'{POINT}", "０５-1234-5678-9012-3456-7891"])
def test_supply_point_numbers(text):
    assert read_supply_point(text) == POINT


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("5.01E+20", "digits are lost"),
        ("512345678901235000000", "digits are lost"),
        (POINT[1:], "leading zero"),
        (POINT + "0", "has 23 digits"),
        ("11" + POINT[2:], "its area"),
    ],
)
def test_a_damaged_supply_point_number_names_the_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_supply_point(text)


def test_totals_are_told_from_names():
    assert all(
        map(is_total, ["合計", "合　計", "【小計】", "計", "抽出期間合計", "Grand Total", "合計(kWh)"])
    )
    assert not any(map(is_total, ["計量日", "合計商事", "summer", "時計"]))
