import io
from datetime import date, timedelta

import pytest

from tests.support import usage_layouts as layouts
from tests.support.usage_layouts import as_csv, as_xlsx, clock, moment, slots
from yakkan.core.calendar import Span
from yakkan.core.problems import Problem
from yakkan.metering.files.usage import read_usage_file

DAYS = layouts.readings(date(2024, 12, 30), 4)
SPAN = Span(date(2024, 12, 30), date(2025, 1, 3))
EXPECTED = [str(kwh) for _, _, kwh in slots(DAYS)]


def record(rows, save=as_csv, **options):
    return read_usage_file(io.BytesIO(save(rows)), **options).record


def read(rows, save=as_csv, **options):
    return record(rows, save, **options).half_hours(SPAN).texts()


def refusal(rows, **options):
    with pytest.raises(Problem) as caught:
        read(rows, **options)
    return caught.value


def long(header, cells):
    return [header, *([*cells(day, slot), kwh] for day, slot, kwh in slots(DAYS))]


@pytest.mark.parametrize("save", [as_csv, as_xlsx, lambda rows: as_csv(rows, "cp932")])
@pytest.mark.parametrize("layout", layouts.HALF_HOURLY)
def test_every_layout_gives_the_same_half_hours(layout, save):
    rows = layout(DAYS)
    assert read(rows, save) == EXPECTED
    untidy = [
        ["電力使用実績"],
        ["対象日", "2024/12/30"],
        [],
        *rows[:-1],
        [],
        ["小計", 1, 2],
        rows[-1],
        ["合計", 9, 9],
    ]
    assert read([*untidy, ["※2025年1月3日に出力"]], save) == EXPECTED


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        (["日付", "時間帯"], lambda d, s: [f"{d:%Y%m%d}", f"{clock(s)}～{clock(s + 1)}"]),
        (["日付", "時刻コード"], lambda d, s: [f"R{d.year - 2018}.{d.month}.{d.day}", s + 1]),
        (
            ["日付", "時刻"],
            lambda d, s: [f"令和{d.year - 2018}年{d.month}月{d.day}日", f"{moment(d, s):%H%M}"],
        ),
        (["日付", "時刻"], lambda d, s: ["" if s else d, clock(s)]),
        (["日付", "時刻"], lambda d, s: [moment(d, 0), clock(s)]),
        (["日付", "コマ", "時刻"], lambda d, s: [d, s + 1, clock(s + 1)]),
        (["日付", "開始時刻", "終了時刻"], lambda d, s: [d, clock(s), clock(s + 1)]),
        (["date", "slot"], lambda d, s: [f"{d:%d %b %Y}", f"{s + 1}.0"]),
        (["start", "end"], lambda d, s: [moment(d, s), moment(d, s + 1)]),
        (["date", "end"], lambda d, s: [d, clock((s + 1) % 48)]),
        (["日時"], lambda d, s: [f"{d:%Y/%m/%d} {clock(s)}-{clock(s + 1)}"]),
        (["日時"], lambda d, s: [f"{d:%Y/%m/%d} {clock(s + 1)}"]),
        (["timestamp"], lambda d, s: [f"{moment(d, s):%Y-%m-%dT%H:%M:%S}+09:00"]),
        (["timestamp"], lambda d, s: [f"{moment(d, s - 18):%Y-%m-%dT%H:%M}Z"]),
        (["time (UTC)"], lambda d, s: [moment(d, s - 18)]),
    ],
)
def test_every_way_of_saying_when(header, cells):
    assert read(long([*header, "kWh"], cells)) == EXPECTED


@pytest.mark.parametrize("label", [clock, lambda s: clock(s + 1), lambda s: s + 1])
def test_a_days_columns_may_be_starts_ends_or_slots(label):
    assert read([["date", *map(label, range(48))], *layouts.tohoku(DAYS)[1:]]) == EXPECTED


def test_the_date_may_stand_after_a_days_columns():
    assert read([row[::-1] for row in layouts.tohoku(DAYS)]) == EXPECTED


def test_float_noise_in_a_csv_is_dropped():
    header, *rows = layouts.timestamps(DAYS)
    noisy = [[when, f"{float(kwh):.17g}"] for when, kwh in rows]
    assert any(len(text) > 17 for _, text in noisy)
    assert read([header, *noisy]) == EXPECTED


def test_rows_may_come_newest_first():
    header, *rows = layouts.end_timestamps(DAYS)
    assert read([header, *reversed(rows)]) == EXPECTED


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_an_hourly_file_keeps_each_hours_energy_and_finds_its_years(save):
    hourly = record(layouts.kansai(DAYS), save)
    half_hours = hourly.half_hours(SPAN)
    flat = [kwh for _, _, kwh in slots(DAYS)]
    assert (hourly.hourly, hourly.span) == (True, SPAN)
    assert [half_hours.kwh(s, s + 2) for s in range(0, 192, 2)] == [
        sum(flat[s : s + 2]) for s in range(0, 192, 2)
    ]


def test_dates_without_a_year_need_one_from_the_period_or_the_option():
    rows = [["出力日 2025/1/5"], *layouts.kansai(DAYS)[1:]]
    assert "add --year" in refusal(rows).detail
    assert record(rows, year=2024).span == SPAN
    assert record([["2025年1月分"], *rows]).span == SPAN


def test_a_leap_day_needs_a_leap_year():
    rows = layouts.kansai(layouts.readings(date(2024, 2, 28), 3))
    assert record(rows).span.days == 3
    assert "02/29 is not a day of 2025" in refusal(rows, year=2025).detail


def test_a_gap_is_named_and_matters_only_to_its_own_days():
    rows = layouts.timestamps(DAYS)
    del rows[1 + 48 + 19 : 1 + 48 + 21]
    problem = refusal(rows)
    assert problem.code == "incomplete_usage"
    assert "2024-12-31 09:30-10:00 (slot 20) is missing" in problem.detail
    assert "2 half hours" in problem.detail
    assert record(rows).half_hours(Span(date(2025, 1, 1), SPAN.end)).texts() == EXPECTED[96:]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is missing: row 3, column D is empty"),
        ("欠測", 'is missing: row 3, column D holds "欠測"'),
        ("-", "is missing"),
        ("▲0.1", "must be from 0"),
        ("0,5", "ambiguous"),
        ("5kW", "the unit must be kWh"),
    ],
)
def test_a_cell_without_a_usable_value_is_never_zero(text, cause):
    rows = layouts.tohoku(DAYS)
    rows[2][3] = text
    detail = refusal(rows).detail
    assert "2024-12-31 01:00-01:30 (slot 3)" in detail
    assert cause in detail


def test_a_deleted_cell_does_not_let_the_days_total_pass_for_a_reading():
    rows = layouts.hokuriku(DAYS)
    del rows[5][10]
    assert "row 6: 2024-12-31 lacks a slot" in refusal(rows).detail


def test_a_file_that_ends_too_soon_names_the_first_day_it_lacks():
    assert "2025-01-02 00:00-00:30 (slot 1) is missing" in refusal(layouts.tohoku(DAYS)[:-1]).detail


def test_a_duplicate_is_refused_even_with_the_same_value():
    rows = layouts.dates_and_slots(DAYS)
    detail = refusal([*rows, rows[5]]).detail
    assert "2024-12-30 02:00-02:30 (slot 5) is a duplicate" in detail
    assert "row 6, column C and again at row 194" in detail


def test_times_that_could_be_starts_or_ends_need_the_option():
    rows = layouts.end_timestamps(DAYS)
    rows.insert(1, [moment(SPAN.start, 0), "0.5"])
    assert "ambiguous whether each marks the start or the end" in refusal(rows).detail
    assert read(rows, labels="end") == EXPECTED
    assert read(rows, labels="start") == ["0.5", *EXPECTED[:-1]]


def test_a_day_that_ends_at_0_00_is_not_taken_for_one_that_starts_there():
    rows = long(["日付", "時刻", "kWh"], lambda day, slot: [day, clock((slot + 1) % 48)])
    assert "ambiguous" in refusal(rows).detail
    assert read(rows, labels="end") == EXPECTED


def test_24_00_is_never_a_start():
    assert "24:00 cannot be the start" in refusal(layouts.dates_and_end_times(DAYS), labels="start").detail


@pytest.mark.parametrize("choice", ["使用量2", "c"])
def test_two_usage_columns_need_the_option(choice):
    rows = long(["日時", "使用量1", "使用量2"], lambda day, slot: [moment(day, slot), 9])
    assert "ambiguous: B (使用量1), C (使用量2)" in refusal(rows).detail
    assert read(rows, column=choice) == EXPECTED


@pytest.mark.parametrize(
    ("heading", "cause"),
    [
        ("発電量(kWh)", "--column"),
        ("積算電力量", "--column"),
    ],
)
def test_other_quantities_are_not_taken_for_kwh_used(heading, cause):
    assert cause in refusal([["日時", heading], *layouts.timestamps(DAYS)[1:]]).detail


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        (["日時"], lambda d, s: [moment(d, s) + timedelta(minutes=15)], "row 2: 00:15 is not on the hour"),
        (["日付", "コマ"], lambda d, s: [d, s], "not a slot from 1 to 48"),
        (["日付", "時刻"], lambda d, s: [d, s + 1], "could be an hour or a slot"),
        (["日付", "コマ"], lambda d, s: [f"{d:%m/%d/%Y}", s + 1], "is ambiguous"),
        (["日付", "コマ", "時刻"], lambda d, s: [d, s + 1, clock((s + 5) % 48)], "disagree"),
    ],
)
def test_unclear_labels_are_refused(header, cells, cause):
    assert cause in refusal(long([*header, "kWh"], cells)).detail


def test_daily_totals_are_not_taken_for_hours():
    assert "no times of day" in refusal([["日付", "kWh"], *([day, 9] for day in DAYS)]).detail


def test_a_mistyped_year_cannot_make_a_vast_record():
    rows = layouts.tohoku(DAYS)
    rows[1][0] = "1954/12/30"
    assert refusal(rows).code == "too_large"


def days_across(days, head):
    values = ([f"{clock(s)}-{clock(s + 1)}", *(day[s] for day in days.values()), 0] for s in range(48))
    return [["お客さま番号", "000"], *head, *values, ["合計", *map(sum, days.values())]]


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize(
    "head",
    [
        [
            ["年", "2024年", "", "2025年"],
            ["月", "12月", "", "1月"],
            ["日", 30, 31, 1, 2, "合計"],
            ["曜日", *"月火水木"],
        ],
        [
            ["年", "令和6年", "", "令和7年"],
            ["月", 12, 12, 1, 1],
            ["日", "30日", "31日", "1日", "2日", "平均"],
        ],
        [["対象期間 2024/12/30～2025/1/2"], ["月", 12, "", 1], ["日", 30, 31, 1, 2, "合計"]],
        [["時間帯", *DAYS, "合計"]],
        [["2025年1月分"], ["", *(f"{day.month}/{day.day}" for day in DAYS), "合計"]],
    ],
)
def test_a_column_for_each_day(head, save):
    assert read(days_across(DAYS, head), save) == EXPECTED


def test_days_across_that_go_back_without_a_new_month_are_refused():
    head = [["年", 2024], ["月", 12], ["日", 30, 31, 1, 2, "合計"]]
    assert "the dates go back" in refusal(days_across(DAYS, head)).detail


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        (["年", "月", "日", "時刻"], lambda d, s: [d.year, d.month, d.day, clock(s)]),
        (
            ["Year", "Month", "Day", "Hour", "Minute"],
            lambda d, s: [d.year, d.month, d.day, s // 2, s % 2 * 30],
        ),
        (["日付", "時", "分"], lambda d, s: [d, s // 2, s % 2 * 30]),
        ([""], lambda d, s: [moment(d, s)]),
        (["", ""], lambda d, s: [d, clock(s)]),
        (["日付", ""], lambda d, s: [d, clock(s)]),
        (["計測日時"], lambda d, s: [f"{moment(d, s):%Y%m%d%H%M}+0900"]),
    ],
)
def test_times_in_parts_or_under_no_heading(header, cells):
    assert read(long([*header, "使用量"], cells)) == EXPECTED


def test_a_days_row_may_have_its_date_in_parts():
    header, *rows = layouts.tohoku(DAYS)
    assert (
        read([["年", "月", "日", *header[1:]], *([d.year, d.month, d.day, *kwh] for d, *kwh in rows)])
        == EXPECTED
    )


def test_a_days_slots_may_stand_under_a_heading_for_them_all():
    header, *rows = layouts.tohoku(DAYS)
    assert read([["日付", "使用量(kWh)"], ["", *header[1:]], *rows]) == EXPECTED


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_a_figure_beside_the_table_is_passed_over(save):
    rows = layouts.timestamps(DAYS)
    rows[3] += ["", "最大", 1.8]
    assert read(rows, save) == EXPECTED


def test_a_decimal_comma_in_a_csv_is_still_refused():
    rows = layouts.timestamps(DAYS)
    rows[3][1:] = [0, 5]
    assert "under no heading" in refusal(rows).detail


def test_a_merged_date_holds_for_its_rows_and_merged_usage_is_refused():
    rows = long(["日付", "時刻", "kWh"], lambda day, slot: [day, clock(slot)])
    assert read(rows, lambda rows: as_xlsx(rows, merged=["A2:A49", "A50:A97"])) == EXPECTED
    assert (
        "row 4, column C: is merged"
        in refusal(rows, save=lambda rows: as_xlsx(rows, merged=["C4:C5"])).detail
    )


def test_days_across_with_ambiguous_dates_are_refused_as_such():
    assert (
        "is ambiguous"
        in refusal(days_across(DAYS, [["", *(f"{day:%d/%m/%Y}" for day in DAYS), "合計"]])).detail
    )
