"""Customer tables as people lay them out in Excel."""

import io
import re

import pytest

from tests.support.usage_layouts import as_csv, as_xlsx, edited
from yakkan.billing.files.customer_file import read_customers
from yakkan.core.problems import Problem

HEADER = ["供給地点特定番号", "約款", "プラン", "契約電流", "前回検針日", "今回検針日", "使用量"]


def customer(number=1, kwh=312, *more):
    return [f"05-{number:020}", "eneone-hokuriku", "b", 30, "2025/10/10", "2025/11/10", kwh, *more]


def read(content, **options):
    return list(read_customers(io.BufferedReader(io.BytesIO(content)), **options))


def outcomes(content, **options):
    return [row.problem.detail if row.problem else row.job for row in read(content, **options)]


PLAIN = outcomes(as_csv([HEADER, customer()]))


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize(
    "head",
    [
        [["供給地点特定番号", "契約", "", "", "検針"], ["", *HEADER[1:]]],
        [[*HEADER[:4], "検針日", "", "使用量"], ["", "", "", "", "前回", "今回", "(kWh)"]],
        [HEADER, ["", "", "", "A", "", "", "kWh"]],
        [HEADER, ["supply_point", "terms", "plan", "amperes", "previous_reading", "reading", "kwh"]],
        [["11月分 契約電力50kW未満"], ["単位: kWh、円"], HEADER],
    ],
)
def test_a_header_may_have_two_rows(head, save):
    assert outcomes(save([*head, customer()])) == PLAIN


def test_a_group_heading_changes_what_is_under_it():
    head = [[*HEADER, "契約変更日", "変更後"], [*[""] * 8, "契約電流"]]
    [job] = outcomes(as_csv([*head, customer(1, 312, "2025/11/1", 40)]))
    assert job["request"]["contract"] == {
        "amperes": "30",
        "changes": [{"from": "2025-11-01", "amperes": "40"}],
    }


def test_a_merged_cell_holds_for_each_customer_but_a_merged_amount_refuses_both():
    rows = [[*HEADER, "オプション", "手数料"], customer(1, 312, "紙の明細", 220), customer(2, 100)]
    jobs = outcomes(as_xlsx(rows, merged=["H2:H3", "B2:B3"]))
    assert [job["request"]["contract"]["options"] for job in jobs] == [["paper_statement"]] * 2
    for amount in ("G2:G3", "I2:I3"):
        assert ["is merged" in detail for detail in outcomes(as_xlsx(rows, merged=[amount]))] == [True] * 2


def test_a_text_that_an_earlier_row_had_is_judged_in_its_own_cell():
    rows = [HEADER, customer(1, 312), customer(2, 312), customer(3, 100), customer(4, "x"), customer(5, "x")]
    first, *others = outcomes(as_xlsx(rows, merged=["G3:G4"]))
    assert [first] == PLAIN
    assert ["is merged" in detail for detail in others] == [True, True, False, False]
    assert others[2] == others[3]


def test_a_customer_two_rows_tall_is_one_customer():
    assert outcomes(as_xlsx([HEADER, customer()], merged=[f"{c}2:{c}3" for c in "ABCDEFG"])) == PLAIN


def test_rows_that_only_formulas_fill_are_passed_over():
    filled = [2, None, "=C2", None, None, None, "=EDATE(F3,1)", "=J3-I3"]
    book = as_xlsx([["No", *HEADER], [1, *customer()], filled])
    assert outcomes(book) == PLAIN
    assert (
        outcomes(edited(book, "sheet1.xml", lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", xml)))
        == PLAIN
    )
    assert outcomes(as_csv([HEADER, customer(), [*[""] * 5, "1900/1/31", 0]])) == PLAIN


def test_a_row_that_lacks_only_its_supply_point_is_still_reported():
    [detail] = outcomes(as_csv([HEADER, ["", *customer()[1:]]]))
    assert "供給地点特定番号: is empty" in detail


def test_a_note_may_hold_json_and_json_lines_may_begin_badly():
    [job] = outcomes(as_csv([[*HEADER, "備考"], customer(1, 312, 'copied:\n{"id": 7}')]))
    assert job["note"] == 'copied: {"id": 7}'
    assert [row.problem is None for row in read(b'oops\n{"name": "x"}\n')] == [False, True]


@pytest.mark.parametrize(
    "content",
    [
        as_csv([["単位：Wh"], HEADER, customer()]),
        as_csv([["検針結果（MWh）"], HEADER, customer()]),
        as_csv([["金額の単位は千円"], HEADER, customer()]),
        as_csv([["乗率", 10], HEADER, customer()]),
        as_csv([[*HEADER[:-1], "使用量(0.1kWh)"], customer()]),
        as_csv([HEADER, [*[""] * 6, "Wh"], customer()]),
        as_csv([HEADER, ["(単位:Wh)"], customer()]),
        as_csv([[*[""] * 6, "Wh"], HEADER, customer()]),
        as_csv([HEADER, customer(), ["※使用量は千kWh単位です"]]),
        as_csv([HEADER, customer(), ["単位：Wh"]]),
        as_xlsx([HEADER, customer()], title="使用量Wh"),
    ],
    ids=range(11),
)
def test_another_unit_anywhere_stops_the_file(content):
    with pytest.raises(Problem, match=r"the unit|multiplier|must be in kWh"):
        read(content)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (as_xlsx([HEADER, customer()], formats={"G": '0"Wh"'}), "the unit must be kWh"),
        (as_csv([[*HEADER, "単位"], customer(1, 312, "Wh")]), "states the unit Wh"),
        (as_csv([[*HEADER, "備考"], customer(1, 312, "使用量はWh")]), "states the unit Wh"),
        (as_csv([[*HEADER, "乗率"], customer(1, 312, 10)]), "applies to the meter indexes"),
        (as_csv([[*HEADER, "延滞利息"], customer(1, 312, "10.292")]), "is ambiguous"),
        (as_csv([[*HEADER, "手数料"], customer(1, 312, "1.000円")]), "is ambiguous"),
        (
            as_csv([[*HEADER, "前回指示数", "今回指示数"], customer(1, "", "10.292", "10.604")]),
            "is ambiguous",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_rows_own_doubtful_figure_refuses_that_row(content, cause):
    [detail] = outcomes(content, ignored=["単位"])
    assert cause in detail


def test_a_percent_sign_in_a_heading_holds_for_its_cells():
    [job] = outcomes(as_csv([[*HEADER, "賦課金減免率(%)"], customer(1, 312, 80)]))
    assert job["request"]["contract"]["levy_relief"] == "80e-2"
