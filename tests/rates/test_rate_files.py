"""Files of rates and inputs, JEPX's spot file and the trade statistics among them."""

from fractions import Fraction

import pytest

from infra.local import ROOT
from yakkan.core.exact import round_half_up
from yakkan.core.fields import parse
from yakkan.core.problems import Problem
from yakkan.rates.files.figures import read_rate_file
from yakkan.rates.inputs import spot_mean
from yakkan.rates.plausibility import warnings_about
from yakkan.rates.request import InputsRequest

SPOT_2020 = ROOT.parent / "shared/data/files/spot_summary_2020.csv"
SPOT_HEADER = (
    "受渡日,時刻コード,システムプライス(円/kWh),エリアプライス東京(円/kWh),エリアプライス中部(円/kWh)"
)
FEBRUARY = [f"2024/02/{day:02},{slot},99,10.00,{slot}" for day in range(1, 30) for slot in range(1, 49)]
TRADE = {
    "crude_quantity": 12_000_000,
    "crude_value": 816_000_000,
    "lng_quantity": 6_400_000,
    "lng_value": 544_000_000,
    "coal_quantity": 15_000_000,
    "coal_value": 277_000_000,
}


@pytest.fixture
def read(tmp_path):
    def run(*lines, encoding="cp932"):
        (tmp_path / "file.csv").write_bytes("\r\n".join(lines).encode(encoding))
        return read_rate_file(tmp_path / "file.csv")

    return run


def means(figures):
    return {str(each.key): spot_mean(each) for each in figures.inputs}


@pytest.mark.parametrize("encoding", ["cp932", "utf-8-sig", "utf-16"])
def test_a_whole_month_is_averaged_and_the_part_month_after_it_is_refused(read, encoding):
    figures = read("スポット市場", SPOT_HEADER, *FEBRUARY, "2024/03/01,1,9,9,9", encoding=encoding)
    assert means(figures) == {"spot:tokyo:2024-02": 10, "spot:chubu:2024-02": Fraction(49, 2)}
    assert set(figures.refused.values()) == {"lacks 1,487 of its 1,488 half hours, from 2024-03-01 slot 2"}


@pytest.mark.parametrize(
    ("rows", "cause", "kept"),
    [
        (FEBRUARY[:50] + FEBRUARY[51:], "from 2024-02-02 slot 3", 0),
        ([FEBRUARY[1], *FEBRUARY[1:]], "rows 2 and 3 both give 2024-02-01 slot 2", 0),
        (["2024/02/01,1,99,10.00,", *FEBRUARY[1:]], "row 2, エリアプライス中部(円/kWh): is empty", 1),
    ],
)
def test_a_month_with_a_slot_missing_doubled_or_unpriced_is_not_averaged(read, rows, cause, kept):
    figures = read(SPOT_HEADER, *rows)
    assert len(figures.inputs) == kept
    assert cause in list(figures.refused.values())[-1]


@pytest.mark.skipif(not SPOT_2020.exists(), reason="the exchange's file is not part of the project")
def test_the_exchanges_own_file_gives_the_known_means_and_no_warning():
    figures = read_rate_file(SPOT_2020)
    sen = {name: round_half_up(mean * 100) for name, mean in means(figures).items()}
    assert (sen["spot:chubu:2021-01"], sen["spot:chubu:2020-05"], len(sen)) == (5895, 365, 108)
    assert not any(map(warnings_about, figures.inputs))


@pytest.mark.parametrize(
    "lines",
    [
        (
            "年月,品名,単位,数量,価額",
            '令和8年1月,原油及び粗油,KL,"12,000,000",816000000',
            "2026/1,ＬＮＧ,千トン,6400,544000000",
            "2026-01,石炭,MT,15000000,277000000",
            "合計,,,,1637000000",
        ),
        (
            "(単位:百万円)",
            "month,fuel,quantity,value",
            "2026-01,crude,12000000,816000",
            "2026-01,lng,6400000,544000",
            "2026-01,coal,15000000,277000",
        ),
        (
            "年月,原油数量(千KL),原油価額(億円),LNG数量,LNG価額(円),石炭数量(MT),石炭価額(千円)",
            "2026-01,12000,8160,6400000,544000000000,15000000,277000000",
        ),
    ],
)
def test_trade_statistics_are_read_in_their_stated_units(read, lines):
    assert [each.figures for each in read(*lines).inputs] == [TRADE]


def test_a_month_of_trade_that_lacks_a_fuel_is_refused(read):
    figures = read("month,fuel,quantity,value", "2026-01,crude,12000000,816000000")
    assert (figures.inputs, list(figures.refused.values())) == ([], ["has no row for lng or coal"])


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (("month,crude,lng,coal", "2026-01,1,2,3"), "lacks a column: last_month"),
        (("series,month,value,colour", "levy,2026-01,1,red"), "colour is not one of the columns"),
        (("series,month,value", "levy,2026-01,▲1"), "row 2: value must not be negative"),
        (("series,month,last_month,value", "levy,2026-02,2026-01,1"), "row 2: last_month must not be before"),
        (("series,month,value,format", "levy,2026-01,1,2"), "later format"),
        (("series,month,bottom,top", "a.b,2026-01,13,10"), "swapped"),
        (("area,month,mean", "mars,2026-01,10"), "row 2, area: must be one of"),
        (("month,fuel,quantity,value", "2026-01,crude,0,5"), "row 2, quantity: must be above 0"),
        (("month,fuel,quantity,value(USD)", "2026-01,crude,1,5"), "the unit must be like 千円"),
        (("month,fuel,quantity,value", "2026-01,coal,1,5", "2026-01,coal,2,5"), "row 3: .* earlier row"),
        ((SPOT_HEADER, "2024/02/01,49,1,1,1"), "row 2, 時刻コード: must be a slot"),
    ],
)
def test_a_fault_is_named_with_its_file_and_row(read, lines, message):
    with pytest.raises(Problem, match=f"^file.csv: .*{message}"):
        read(*lines)


def test_what_a_file_holds_reaches_the_route_unchanged(read):
    paths = [*ROOT.glob("examples/adjustments/rates/*.csv"), *ROOT.glob("shared/yakkan/data/rates/*.csv")]
    inputs = [each for path in paths for each in read_rate_file(path).inputs]
    inputs += read(SPOT_HEADER, *FEBRUARY).inputs
    request = parse(InputsRequest, {"inputs": [each.document() for each in inputs]})
    assert [each for given in request.inputs for each in given.inputs()] == inputs
    assert len({each.key.kind for each in inputs}) == 6


def test_a_column_of_remarks_is_passed_over(read):
    assert read("系列,年月,単価,備考", "levy,2026年5月,４．１８円,要確認").inputs[0].as_rate().value == 418
