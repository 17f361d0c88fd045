"""Rate files that state other units, and the trade statistics' kinds of coal."""

from fractions import Fraction

import pytest

from tests.support.usage_layouts import as_xlsx
from yakkan.core.problems import Problem
from yakkan.rates.files.figures import read_rate_file
from yakkan.rates.inputs import spot_mean

OIL_AND_GAS = ("年月,品名,数量,価額", "2026-01,原粗油,12000000,816000000", "2026-01,LNG,6400000,544000000")


@pytest.fixture
def read(tmp_path):
    def run(*lines):
        content = lines[0] if isinstance(lines[0], bytes) else "\n".join(lines).encode()
        (tmp_path / "file").write_bytes(content)
        return read_rate_file(tmp_path / "file")

    return run


@pytest.mark.parametrize(
    "lines",
    [
        ("系列,年月,単価(銭/kWh)", "levy,2026-05,418"),
        ("系列,年月,単価(円/MWh)", "levy,2026-05,4180円"),
        ("series,month,value (yen per MWh)", "levy,2026-05,4180"),
        ("系列,年月,単価(円/千kWh)", "levy,2026-05,4180"),
        ("単位:銭", "系列,年月,単価", "levy,2026-05,418"),
        ("系列,年月,単価", ",,銭", "levy,2026-05,418"),
        ("系列,年月,単価", "levy,2026-05,418銭", "合計,,418銭"),
        ("系列,年月,単価", "levy,2026-05,418", "※単位は銭/kWhです"),
        ("系列,年月,単価,備考", "levy,2026-05,418,単位は銭"),
        ("1kWhあたり（税込）", "系列,年月,単価(円)", "levy,2026-05,4.18"),
        (as_xlsx([["系列", "年月", "単価"], ["levy", "2026-05", 418]], formats={"C": '0"銭"'}),),
        (as_xlsx([["系列", "年月", "単価"], ["levy", "2026-05", 418]], title="賦課金(銭)"),),
    ],
    ids=range(12),
)
def test_a_price_is_converted_from_its_stated_unit(read, lines):
    assert read(*lines).inputs[0].figures == {"value": Fraction("4.18")}


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (("単位:銭", "系列,年月,単価(円/kWh)", "levy,2026-05,4"), "unit is unclear"),
        (("系列,年月,単価(円/kWh)", "levy,2026-05,418銭"), "unit is unclear"),
        (("1MWhあたり", "系列,年月,単価", "levy,2026-05,4"), "states the unit 1MWh"),
        (("系列,年月,単価(×100)", "levy,2026-05,4"), "multiplier"),
        (
            ("開始年月,最終年月,原油($/bbl),LNG,一般炭", "2026-01,2026-03,80,90000,20000"),
            "must be like 円/kl",
        ),
        (("開始年月,最終年月,原油,LNG,一般炭", "2026-01,2026-03,70.292,90000,20000"), "is ambiguous"),
        (("年月,品名,数量,価額,価額単位", "2026-01,原粗油,1,2,百万円"), "is not read"),
        (("年月,品名,数量(千KL),単位,価額", "2026-01,原粗油,1,KL,2"), "unit is unclear"),
        ((as_xlsx([line.split(",") for line in OIL_AND_GAS], merged=["D2:D3"]),), "is merged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_unit_that_is_unclear_or_unknown_is_refused(read, lines, cause):
    with pytest.raises(Problem, match=cause):
        read(*lines)


def test_import_prices_in_thousands_of_yen(read):
    figures = (
        read("(単位:千円)", "開始年月,最終年月,原油,LNG,一般炭", "2026-01,2026-03,70.292,90,20")
        .inputs[0]
        .figures
    )
    assert figures == {"crude": 70_292, "lng": 90_000, "coal": 20_000}


def test_trade_under_a_header_of_two_rows_with_its_units_in_a_title(read):
    lines = (
        "単位:千KL、千トン、百万円",
        "年月,原油,,LNG,,一般炭,",
        ",数量,価額,数量,価額,数量,価額",
        "2026-01,1,2,3,4,5,6",
    )
    assert list(read(*lines).inputs[0].figures.values()) == [1000, 2000, 3000, 4000, 5000, 6000]


def test_the_older_spot_file_in_yen_a_megawatt_hour(read):
    rows = (f"2019/02/{day:02},{slot},,7000" for day in range(1, 29) for slot in range(1, 49))
    assert spot_mean(read("年月日,時刻コード,,エリアプライス中部(円/MWh)", *rows).inputs[0]) == 7


@pytest.mark.parametrize("steam_coal", ["一般炭", "（一般炭）", "うち一般炭"])
def test_steam_coal_is_read_and_not_the_total_of_all_coal(read, steam_coal):
    coal = ("2026-01,石炭,15,400", f"2026-01,{steam_coal},9,170", "2026-01,原料炭,5,200")
    figures = read(*OIL_AND_GAS, *coal).inputs[0].figures
    assert (figures["coal_quantity"], figures["coal_value"]) == (9, 170)


def test_the_total_does_not_stand_in_for_a_month_that_lacks_steam_coal(read):
    figures = read(*OIL_AND_GAS, "2026-01,石炭,15,400", "2026-02,一般炭,9,170")
    assert figures.inputs == []
    assert next(iter(figures.refused.values())) == "has no row for coal"
