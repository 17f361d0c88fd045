"""Tables and usage files become readings, and readings give a bill its usage."""

import getpass
import json
from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest

from tests.support import usage_layouts as layouts
from tests.support.grid_messages import flat
from tests.support.in_process import yakkan
from tests.support.readings import OTHER, POINT, notes, outcomes
from yakkan.core.calendar import Span
from yakkan.core.problems import Problem

MAY = Span(date(2025, 5, 10), date(2025, 6, 10))
IN_MAY = "2025-05-10,2025-06-10"
CORRECT = ("--correct", "誤検針")
MINE = ("--supply-point", POINT)


def usage_file(days):
    return layouts.as_csv(layouts.dates_and_slots(days))


def waits(book, days, cause):
    with pytest.raises(Problem, match=cause) as raised:
        book.usage(days)
    assert raised.value.code == "incomplete_usage"


def test_the_same_figures_again_are_unchanged_and_others_need_a_reason(book):
    assert outcomes(book.table("kwh", f"{IN_MAY},312")) == ["stored"]
    assert outcomes(book.table("kwh", f"{IN_MAY},312.0")) == ["unchanged"]
    [refused] = book.table("kwh", f"{IN_MAY},276")
    assert (refused["code"], refused["row"]) == ("conflict", 2)
    assert "312 kWh" in refused["detail"]
    assert "--correct" in refused["detail"]
    assert book.usage(MAY).usage.kwh == 312

    for outcome in ("corrected", "unchanged"):
        assert outcomes(book.table("kwh", f"{IN_MAY},276", options=CORRECT)) == [outcome]
    assert (book.usage(MAY).usage.kwh, book.usage(MAY).readings) == (276, (2,))
    assert book.usage(MAY, [1]).usage.kwh == 312
    listed = json.loads(book.run("list", POINT, "--json").out)["readings"]
    assert [(each["state"], each["reason"], each["stored_by"]) for each in listed] == [
        ("replaced", None, getpass.getuser()),
        ("in_force", "誤検針", getpass.getuser()),
    ]
    assert "replaces 1; 誤検針" in book.run("list", POINT).out


def test_a_japanese_table_of_indexes(book):
    text = (
        "検針結果\r\n供給地点特定番号,前回検針日,今回検針日,前回指示数,今回指示数,乗率,力率(%),最大需要電力,協定\r\n"
        f'{POINT},令和7年5月10日,2025/6/10,"1,200.5",１２３０,10,95,12,○\r\n合計,,,,,,,,\r\n'
    )
    assert outcomes(book.add("検針.csv", text.encode("cp932"))) == ["stored"]
    read = book.usage(MAY)
    assert (read.usage.kwh, read.usage.power_factor, read.usage.max_demand_kw) == (295, 95, 12)
    assert (read.meter.index, read.meter.multiplier, read.estimated) == (1230, 10, True)


@pytest.mark.parametrize(
    ("columns", "row", "cause"),
    [
        ("kwh", f"{IN_MAY},", "is empty"),
        ("kwh", f"{IN_MAY},-1", "must be from 0"),
        ("kwh", "2025-06-10,2025-05-10,1", "after previous_reading"),
        ("kwh,supply_start", f"{IN_MAY},1,2025-06-10", "leave no day"),
        ("previous_index,index", f"{IN_MAY},9,5", "went down"),
        ("previous_index,index", f"{IN_MAY},,5", "both meter indexes"),
        ("kwh,previous_index,index", f"{IN_MAY},3,1,5", "give 4"),
        ("kwh,bands.night,bands.day", f"{IN_MAY},3,1,5", "give 6"),
        ("previous_index,index,multiplier", f"{IN_MAY},0,9999999999,9999", "must be from 0"),
        ("power_factor", f"{IN_MAY},95", "is empty"),
        ("kwh,estimatd", f"{IN_MAY},1,yes", "is not known"),
    ],
)
def test_a_bad_row_is_refused_with_its_cause(book, columns, row, cause):
    [refused] = book.table(columns, row)
    assert cause in refused["detail"]
    assert book.count() == 0


def test_a_bad_row_or_file_does_not_stop_the_others(book):
    good = book.file(
        "good.csv", f"supply_point,previous_reading,reading,kwh\n5.01E+20,{IN_MAY},1\n{POINT},{IN_MAY},2"
    )
    ran = book.run("add", book.file("letter.txt", "拝啓"), good)
    assert ran.code == 1
    assert "letter.txt: invalid_request: no header" in ran.out
    assert "good.csv, row 2: invalid_request" in ran.out
    assert "good.csv: 1 stored, 1 rejected" in ran.out
    assert "no_contract" in ran.out


def test_checking_sees_the_book_and_its_own_rows_and_stores_nothing(book):
    rows = (f"{IN_MAY},312", f"{IN_MAY},312", f"{IN_MAY},1")
    assert outcomes(book.table("kwh", *rows, options=["--check"])) == ["stored", "unchanged", "rejected"]
    assert not book.path.exists()
    book.table("kwh", f"{IN_MAY},1")
    assert outcomes(book.table("kwh", f"{IN_MAY},2", options=["--check", *CORRECT])) == ["corrected"]
    assert book.count() == 1


def test_readings_are_not_stored_nowhere(book):
    ran = yakkan("readings", "add", book.file("a.csv", yakkan("readings", "add", "--template").out))
    assert ran.code == 2
    assert book.run("add", book.folder / "a.csv").code == 0
    assert book.run("add", book.folder / "a.csv", "--correct", " ").code == 2


def test_a_correction_that_contradicts_itself_does_not_flip(book):
    for first in ("stored", "unchanged"):
        rows = book.table("kwh", f"{IN_MAY},1", f"{IN_MAY},2", options=CORRECT)
        assert outcomes(rows) == [first, "rejected"]
    assert "twice" in rows[1]["detail"]


def test_a_correction_may_move_the_reading_day(book):
    book.table("kwh", "2025-05-10,2025-06-11,312", "2025-06-11,2025-07-10,280")
    assert outcomes(book.table("kwh", f"{IN_MAY},312")) == ["rejected"]
    [row] = book.table("kwh", f"{IN_MAY},312", options=CORRECT)
    assert (row["replaces"], notes(row)) == ([1], ["days_unread"])
    book.table("kwh", "2025-06-10,2025-07-10,280", options=CORRECT)
    with book.at() as stored:
        assert stored.reading_days() == [date(2025, 5, 10), date(2025, 6, 10), date(2025, 7, 10)]
        assert stored.use_before(date(2025, 7, 9)) == [(MAY, 312)]


def test_a_total_is_never_split_and_parts_are_summed(book):
    move = date(2025, 5, 21)
    book.table("kwh", f"{IN_MAY},300")
    waits(book, Span(MAY.start, move), "one total for 2025-05-10 to 2025-06-09")
    parts = (f"{IN_MAY},100,,{move}", f"{IN_MAY},200,{move},")
    assert outcomes(book.table("kwh,supply_start,supply_end", *parts, options=CORRECT)) == [
        "corrected",
        "stored",
    ]
    assert book.usage(Span(move, MAY.end)).usage.kwh == 200
    assert (book.usage(MAY).usage.kwh, book.usage(MAY).readings) == (300, (2, 3))
    assert outcomes(book.table("kwh", f"{IN_MAY},300")) == ["unchanged"]
    waits(book, Span(MAY.start, date(2025, 6, 12)), "no reading for 2025-06-10 to 2025-06-11")


def test_bands_of_parts_are_summed_and_a_band_of_nothing_is_kept(book):
    rows = (f"{IN_MAY},10,0,30,,2025-06-01", f"{IN_MAY},5,0,40,2025-06-01,")
    book.table("bands.night,bands.peak,max_demand_kw,supply_start,supply_end", *rows)
    usage = book.usage(MAY).usage
    assert (usage.bands, usage.max_demand_kw) == ({(None, "night"): 15, (None, "peak"): 0}, 40)


def test_a_power_factor_can_be_added_and_stays_through_a_correction(book):
    book.table("kwh", f"{IN_MAY},312")
    assert outcomes(book.table("power_factor", f"{IN_MAY},95")) == ["stored"]
    assert outcomes(book.table("kwh", f"{IN_MAY},312")) == ["unchanged"]
    assert outcomes(book.table("kwh,power_factor", f"{IN_MAY},312,90")) == ["rejected"]
    book.table("kwh", f"{IN_MAY},276", options=CORRECT)
    assert (book.usage(MAY).usage.kwh, book.usage(MAY).usage.power_factor) == (276, 95)


def test_an_estimate_is_marked_until_a_metered_figure_replaces_it(book):
    book.table("kwh,estimated", f"{IN_MAY},300,yes")
    assert book.usage(MAY).estimated
    assert outcomes(book.table("kwh", f"{IN_MAY},300")) == ["rejected"]
    assert notes(book.table("kwh", f"{IN_MAY},310", options=CORRECT)[0]) == ["estimate_replaced"]
    assert not book.usage(MAY).estimated


def test_a_withdrawn_reading_is_kept_but_never_billed(book):
    book.table("kwh", f"{IN_MAY},312")
    withdraw = ("withdraw", POINT, "--number", 1, "--reason", "別の地点")
    assert book.run(*withdraw, "--check").code == 0
    assert book.count() == 1
    assert [book.run(*withdraw).code for _ in range(2)] == [0, 0]
    assert book.count() == 2
    waits(book, MAY, "no reading")
    assert book.usage(MAY, [1]).usage.kwh == 312
    assert outcomes(book.table("kwh", f"{IN_MAY},99")) == ["stored"]
    assert "not_found" in book.run("withdraw", POINT, "--number", 9, "--reason", "x").err


@pytest.mark.parametrize("layout", layouts.HALF_HOURLY)
def test_every_layout_gives_the_half_hours_of_any_days(book, layout):
    days = layouts.readings(date(2025, 5, 29), 6)
    assert outcomes(book.add("usage.csv", layouts.as_csv(layout(days)), *MINE)) == ["stored", "stored"]
    wanted = Span(date(2025, 5, 31), date(2025, 6, 2))
    read = book.usage(wanted)
    assert list(map(Decimal, read.usage.half_hours.texts())) == [*days[wanted.start], *days[wanted.last_day]]
    assert not read.hourly


def test_a_usage_file_needs_its_supply_point(book):
    [refused] = book.add("usage.csv", usage_file(flat(MAY.start, 1)))
    assert "--supply-point" in refused["detail"]


def test_the_supply_points_of_a_column_are_split_even_when_mixed(book):
    rows = [["供給地点特定番号", "年月日", "コマ", "電力量"]]
    rows += [
        [point, MAY.start, slot, kwh] for slot in range(1, 49) for point, kwh in ((POINT, 1), (OTHER, 2))
    ]
    rows.append(["合計", "", 2352, 144])
    added = book.add("usage.csv", layouts.as_csv(rows))
    assert [(row["supply_point"], row["kwh"]) for row in added] == [(POINT, "48"), (OTHER, "96")]
    rows[4][3] = "多い"
    kept, refused = book.add("usage.csv", layouts.as_csv(rows))
    assert (kept["outcome"], refused["supply_point"]) == ("unchanged", OTHER)
    assert "row 5" in refused["detail"]


def test_overlapping_files_keep_each_half_hour_once(book):
    book.add("a.csv", usage_file(flat(MAY.start, 10)), *MINE)
    longer = usage_file(flat(MAY.start, 31, "0.50"))
    assert outcomes(book.add("b.csv", longer, *MINE)) == ["unchanged", "stored", "stored"]
    assert outcomes(book.table("kwh,power_factor", f"{IN_MAY},744,95")) == ["stored"]
    assert outcomes(book.add("b.csv", longer, *MINE)) == ["unchanged"]
    assert book.days_packed() == 31
    usage = book.usage(MAY).usage
    assert (usage.half_hours.kwh(), usage.power_factor) == (744, 95)


def test_a_gap_waits_and_filling_it_is_no_conflict(book):
    days, three = flat(MAY.start, 3), Span(MAY.start, date(2025, 5, 13))
    days[date(2025, 5, 11)][19] = "欠測"
    assert notes(book.add("a.csv", usage_file(days), *MINE)[0]) == ["missing_half_hours"]
    waits(book, three, "2025-05-11 09:30-10:00")
    assert book.usage(Span(MAY.start, date(2025, 5, 11))).usage.half_hours.kwh() == 24

    assert outcomes(book.add("b.csv", usage_file(flat(date(2025, 5, 11), 1)), *MINE)) == ["stored"]
    assert outcomes(book.add("a.csv", usage_file(days), *MINE)) == ["unchanged"]
    other = usage_file(flat(date(2025, 5, 12), 1, "0.25"))
    assert "2025-05-12 00:00-00:30" in book.add("c.csv", other, *MINE)[0]["detail"]
    book.add("c.csv", other, *MINE, *CORRECT)
    assert [book.usage(three, numbers).usage.half_hours.kwh() for numbers in (None, [2])] == [60, 72]


def test_half_hours_refine_the_hours_that_they_sum_to(book):
    days, two = layouts.readings(MAY.start, 2), Span(MAY.start, date(2025, 5, 12))
    hourly = layouts.as_csv(layouts.kansai(days))
    book.add("hours.csv", hourly, *MINE)
    assert book.usage(two).hourly
    assert outcomes(book.add("halves.csv", usage_file(days), *MINE)) == ["stored"]
    assert outcomes(book.add("hours.csv", hourly, *MINE)) == ["unchanged"]
    assert not book.usage(two).hourly
    assert book.usage(two).usage.half_hours.kwh(1, 2) == Fraction(1, 100)


def test_json_lines_carry_what_a_table_cannot(book):
    line = {"supply_point": POINT, "previous_reading": "2025-05-10", "reading": "2025-06-10", "kwh": 5}
    line |= {"reserve": {"bands": {"night": 2}}, "backup": {"runs": []}}
    assert outcomes(book.add("a.jsonl", f"{json.dumps(line)}\n{json.dumps(line)}\n{{}}\n")) == [
        *("stored", "unchanged", "rejected")
    ]
    usage = book.usage(MAY).usage
    assert (usage.reserve.bands, usage.backup.runs) == ({(None, "night"): 2}, ())
