"""`yakkan bill` on files as people save them, with no stack."""

import csv
import errno
import io
import json
from datetime import date

import openpyxl
import pytest

from infra.local import ROOT
from infra.soak.customers import job, supply_point
from tests.support.books import in_period, jobs_file
from tests.support.in_process import yakkan

POINT = "0500000000000000000001"
HEADER = "供給地点特定番号,お客さま名,約款,プラン,契約電流,前回検針日,今回検針日,使用量,燃料費調整単価"
ROW = f"{POINT},例 髙,eneone-hokuriku,b,30,2025-10-10,2025-11-10,1350,-6.77"
# 874.50 + 120 × 30.27 + 180 × 34.72 + 1,050 × 36.43 − 1,350 × 6.77, and a levy of 1,350 × 3.98.
TOTAL = 39868 + 5373


@pytest.fixture
def bill(tmp_path):
    def run(content, *options):
        file = tmp_path / "customers"
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return yakkan("bill", file, *options)

    return run


def workbook():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["11月分"])
    book.active.append(HEADER.split(","))
    book.active.append(
        [POINT, "例 髙", "eneone-hokuriku", "b", 30, date(2025, 10, 10), date(2025, 11, 10), 1350, -6.77]
    )
    book.save(saved)
    return saved.getvalue()


CLEAN = f"{HEADER}\n{ROW}\n"
TYPED = f'{POINT},例 髙,Eneone-Hokuriku,Ｂ,３０Ａ,令和7年10月10日,R7.11.10,"1,350kWh",▲6.77'
ENGLISH = "Supply Point,NAME,Terms,Plan,Amperes (A),Previous reading,Reading,kWh,unit_prices.fuel"
SAVED = {
    "clean": CLEAN,
    "cp932": CLEAN.replace("\n", "\r\n").encode("cp932"),
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "English": f"{ENGLISH}\n{ROW}",
    "title, gaps and total": f"11月分の検針\n\n{HEADER}\n,,,\n{ROW}\n合計,,,,,,,1350\n",
    "as typed": f"{HEADER}\n{TYPED}",
    "meter indexes": f"{HEADER},前回指示数,今回指示数,乗率\n{ROW.replace('1350', '')},100,235,10",
    "zeros for no extras": f"{HEADER},延滞利息,手数料\n{ROW},0,0",
    "xlsx": workbook(),
    "dashes for nothing": f"{HEADER},支払方法,手数料,供給開始日\n{ROW},-,ー,―",
    "footnotes": f"{CLEAN}※ 単位は kWh\n,以上\n",
    "retailer and plan by name": CLEAN.replace("eneone-hokuriku,b", "㈱エネワンでんき,エネワンＢプラン"),
    "plan by its letter": CLEAN.replace(",b,", ",Bプラン,"),
    "amperes as the capacity": CLEAN.replace("契約電流", "契約容量").replace(",30,", ",３０Ａ,"),
    "a customer list's own headings": (
        "No.,フリガナ,電話番号,地点番号,契約名義,小売事業者,プラン名,アンペア数,前月検針日,検針日,当月使用量,"
        f"燃料費調整単価,前回指針,今回指針\n1,レイ,000,{ROW},100,1450"
    ),
}


@pytest.mark.parametrize("form", SAVED)
def test_each_way_of_saving_gives_the_same_bill(bill, form):
    ran = bill(SAVED[form], "--json")
    [row] = ran.rows()
    assert (ran.code, row["supply_point"], row["name"], row["invoice"]["total"]) == (0, POINT, "例 髙", TOTAL)
    assert row["invoice"]["lines"] == []


@pytest.mark.parametrize(
    ("was", "typed", "cause"),
    [
        (POINT, "5.01E+20", "digits are lost"),
        (POINT, POINT[1:], "leading zero"),
        ("1350", "", "write 0 for no use"),
        ("1350", "many", "使用量: must be a number"),
        ("1350", "1,350", "no heading"),
        ("1350", "-1", "usage.kwh"),
        (",30,", ",35,", "contract_not_allowed"),
        (",30,", ",30kW,", "the unit must be A"),
        ("2025-11-10", "2025-11-31", "今回検針日"),
        ("eneone-hokuriku", "nobody", "nobody is not known"),
        ("eneone-hokuriku", "エネワン", "eneone-hokuriku (株式会社エネワンでんき)"),
        (",b,", ",従量電灯B,", "write one of b (エネワンBプラン), c ("),
        ("eneone-hokuriku,b", "nobody,Bプラン", "its terms are not known"),
        ("例 髙", "#N/A", "Excel's error"),
        ("1350", "-", "write 0 for no use"),
        ("例 髙,eneone-hokuriku,b,30,2025-10-10,2025-11-10", "合計,eneone-hokuriku,,30,,", "is empty"),
    ],
)
def test_a_bad_row_is_reported_by_number_and_the_others_go_on(bill, was, typed, cause):
    ran = bill(f"title\n{HEADER}\n\n{ROW.replace(was, typed)}\n{ROW}\n")
    assert ran.code == 1
    assert ran.err.startswith("yakkan: row 4: ")
    assert cause in ran.err
    assert "2 submitted = 1 billed + 0 already billed + 1 rejected + 0 pending" in ran.out


@pytest.mark.parametrize(
    ("indexes", "cause"), [("235,100", "went down"), ("100,235", "give 135"), ("100,", "both")]
)
def test_meter_indexes_must_agree_with_the_usage(bill, indexes, cause):
    assert cause in bill(f"{HEADER},前回指示数,今回指示数\n{ROW},{indexes}").err


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (f"{HEADER},延滞利足\n{ROW},5", '"延滞利足", is not known'),
        (CLEAN.replace("使用量", "使用量(MWh)"), "must be in kWh"),
        (f"{HEADER},prices.peak,Prices.Peak\n{ROW}", "repeats"),
        (CLEAN.replace("今回検針日", "日付"), "lacks a column"),
        (f'{CLEAN}"{ROW}', "not closed"),
        (HEADER, "no row"),
        ("", "empty"),
        (json.dumps([job(1)]), "JSON array"),
    ],
)
def test_a_fault_of_the_whole_file_bills_nobody_and_writes_nothing(bill, tmp_path, content, cause):
    ran = bill(content, "--book", tmp_path / "book", "--out", tmp_path / "out.csv")
    assert (ran.code, ran.out) == (1, "")
    assert cause in ran.err
    assert [each.name for each in tmp_path.iterdir()] == ["customers"]


def test_a_column_of_the_clerks_own_can_be_passed_over(bill):
    assert bill(f"{HEADER},担当\n{ROW},例", "--ignore", "担当").code == 0


def test_every_unknown_heading_is_named_at_once(bill):
    err = bill(f"{HEADER},地区,部署\n{ROW}").err
    assert 'J, "地区", is not known; column K, "部署", is not known' in err


def test_the_capacity_is_in_the_unit_that_its_cell_gives(bill):
    def rows(heading, plan, size):
        return bill(CLEAN.replace("契約電流", heading).replace(",b,30,", f",{plan},{size},"), "--json").rows()

    assert (
        rows("契約容量", "power", "8kW")[0]["bill"] == rows("契約電力", "power", "8")[0]["bill"] is not None
    )
    assert rows("契約容量", "c", "8")[0]["bill"] == rows("契約容量", "c", "8ｋＶＡ")[0]["bill"] is not None
    assert "different sizes" in bill(f"{HEADER},契約容量\n{ROW},40A").err


def test_a_name_that_fits_two_sets_of_terms_is_refused(bill, tmp_path):
    bundled = (ROOT / "shared/yakkan/data/terms/eneone-hokuriku.yaml").read_text("utf-8")
    (tmp_path / "terms").mkdir()
    (tmp_path / "terms/own.yaml").write_text(bundled.replace("eneone-hokuriku", "second"), "utf-8")
    ran = bill(CLEAN.replace("eneone-hokuriku", "エネワンでんき"), "--data", tmp_path)
    assert "fits several; write one of eneone-hokuriku" in ran.err


def test_a_new_book_and_a_correction_with_no_book_are_pointed_out(bill, tmp_path):
    assert "no earlier bill to correct" in bill(CLEAN, "--correct", "誤り").err
    assert "Starting a new book" in bill(CLEAN, "--book", tmp_path / "book").err
    assert bill(CLEAN, "--book", tmp_path / "book", "--correct", "誤り").err == ""


def test_a_full_disk_is_a_message_and_leaves_the_old_export(bill, tmp_path, monkeypatch):
    def fill(rows, file):
        file.write("half")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("yakkan.billing.files.export.write_csv", fill)
    out = tmp_path / "out.csv"
    out.write_text("old")
    ran = bill(CLEAN, "--out", out)
    assert (ran.code, f"cannot write {out}: No space" in ran.err, out.read_text()) == (1, True, "old")
    assert sorted(each.name for each in tmp_path.iterdir()) == ["customers", "out.csv"]


def test_an_export_is_written_through_a_link(bill, tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "real.csv")
    bill(CLEAN, "--out", tmp_path / "link")
    assert str(TOTAL) in (tmp_path / "real.csv").read_text("utf-8")


def test_contract_prices_bands_and_changes_have_columns(bill):
    header = (
        "supply_point,terms,plan,previous_reading,reading,kwh,prices.base,prices.tiers,area,kw,力率,最大需要電力,"
        "prices.peak,prices.day_summer,prices.day_other,prices.night,bands.day_other,bands.night,unit_prices.fuel"
    )
    tiered = "0300000000000000000001,qenest,standard,2025-10-10,2025-11-10,200,858,120:20 30"
    banded = (
        "0300000000000000000002,eurus,high,2025-11-01,2025-12-01,,1000,,東京,600,85%,500,4,3,2,1,100,200,0"
    )
    first, second = bill("\n".join([header, tiered, banded]), "--json").rows()
    assert first["bill"]["charge"] == 858 + 120 * 20 + 80 * 30 + 796
    assert second["bill"]["charge"] == 600 * 1000 + 100 * 2 + 200 * 1 + 1194
    resized = "04" + ROW.replace("eneone-hokuriku", "telemarker-chubu")[2:]
    [changed] = bill(f"{HEADER},契約変更日,変更後契約電流\n{resized},2025/10/20,40", "--json").rows()
    bases = [line["amount"] for line in changed["bill"]["lines"] if line["code"] == "base"]
    assert bases == ["268.47", "751.71"]  # 832.26 × 10/31 and 1,109.68 × 21/31


def test_a_bill_whose_subsidy_is_not_on_record_is_pointed_out(tmp_path):
    late = in_period(job(1, accept=["future_period"]), "2040-10-10", "2040-11-10")
    late["request"]["unit_prices"] = {"fuel": 0, "levy": 0}
    ran = yakkan("bill", jobs_file(tmp_path, late, job(2)), "--out", tmp_path / "out.csv")
    assert "with the note subsidy_unknown: 1" in ran.out
    assert "支援単価は未登録" in (tmp_path / "out.csv").read_text("utf-8")


def test_json_lines_go_on_past_a_first_line_that_is_no_job(bill):
    rows = bill(f"# November\n{json.dumps(job(1))}\n", "--json").rows()
    assert [(each["row"], each["outcome"]) for each in rows] == [(1, "rejected"), (2, "billed")]


def test_a_job_too_large_for_the_queue_is_refused_and_never_cut(tmp_path):
    huge, deep = job(1), job(2)
    huge["request"]["usage"] = {"half_hours": ["0." + "1" * 30] * 30_000}
    for _ in range(50):
        deep["note"] = [deep.get("note")]
    rows = yakkan("bill", jobs_file(tmp_path, huge, deep, job(3)), "--json").rows()
    assert [each["code"] for each in rows] == ["too_large", "invalid_request", None]
    assert rows[0]["supply_point"] == supply_point(1)


def test_the_template_is_the_example_file_and_bills_as_it_stands(bill):
    template = yakkan("bill", "--template").out
    assert template.encode() == (ROOT / "examples/billing/template.csv").read_bytes()
    assert bill(template).code == 0


def test_the_export_keeps_numbers_as_text_runs_no_formula_and_holds_each_bill_once(tmp_path):
    names = ["=1+1", "+1", "-1", "@SUM(A1)", "＝1", 'a","=1']
    jobs = [job(at, 350, name=name, customer_number="00123") for at, name in enumerate(names)]
    out = tmp_path / "out.csv"
    yakkan("bill", jobs_file(tmp_path, *jobs, jobs[0], {"name": "\t=1", "=1": 1}), "--out", out)
    assert out.read_bytes().startswith('\ufeff"行"'.encode())
    assert out.read_bytes().count(b"\r\n") == 9
    rows = list(csv.DictReader(io.StringIO(out.read_text("utf-8-sig"))))
    assert not [cell for row in rows for cell in row.values() if cell.lstrip()[:1] in tuple("=+-@＝")]
    assert [row["お客さま名"].removeprefix("'") for row in rows[:6]] == names
    assert (rows[1]["供給地点特定番号"], rows[1]["お客さま番号"]) == ("05-9900-0000-0000-0000-0001", "'00123")
    assert [row["請求金額"] for row in rows] == ["11601"] * 6 + ["", ""]


def test_the_export_never_replaces_the_input(bill, tmp_path):
    assert bill(CLEAN, "--out", tmp_path / "customers").code == 2
    assert (tmp_path / "customers").read_text("utf-8") == CLEAN


def test_a_file_that_is_no_book_is_left_alone(bill, tmp_path):
    other = tmp_path / "other.csv"
    other.write_text(CLEAN * 10, "utf-8")
    assert "as a book" in bill(CLEAN, "--book", other).err
    assert other.read_text("utf-8") == CLEAN * 10
