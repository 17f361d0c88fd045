import io
import re
import tracemalloc
import zipfile
from datetime import date, datetime, time, timedelta

import pytest
from openpyxl import Workbook

from tests.support.usage_layouts import as_csv, as_xlsx, edited
from yakkan.core.problems import Problem
from yakkan.platform.spreadsheets import open_rows, open_table, read_quantity

ALIASES = {"name": ["名義"], "kwh": ["使用量"], "payment": ["支払方法"]}
ROWS = [
    ["5月分, 検針結果"],
    [],
    ["", "名義", "使用量（ｋＷｈ）"],
    ["", "例: 髙層①", "1,234"],
    ["", "", ""],
    ["", "例: 店", "5"],
]


def read(content, **options):
    with open_table(io.BytesIO(content), ALIASES, required=["name", "kwh"], **options) as table:
        return [(r.number, table.text(r, "name"), table.read(r, "kwh", read_quantity)) for r in table.rows]


def refusal(content, **options):
    with pytest.raises(Problem) as caught:
        read(content, **options)
    return caught.value


EXPECTED = [(4, "例: 髙層①", 1234), (6, "例: 店", 5)]


@pytest.mark.parametrize("delimiter", ",\t;")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp932", "utf-16", "utf-16-le", "utf-16-be"])
def test_any_encoding_and_delimiter_gives_the_same_rows(encoding, delimiter):
    assert read(as_csv(ROWS, encoding, delimiter)) == EXPECTED


def test_a_workbook_gives_the_same_rows_from_the_sheet_that_has_the_header():
    assert read(as_xlsx(ROWS, 表紙=[["記入方法"]])) == EXPECTED


def test_two_sheets_with_the_header_need_a_choice():
    book = as_xlsx(ROWS, June=[["name", "KWH"], ["x", 1]])
    assert "June, Sheet could each be meant" in refusal(book).detail
    assert read(book, sheet="june") == [(2, "x", 1)]
    assert "no sheet July" in refusal(book, sheet="July").detail


def test_workbook_cells_have_no_float_noise():
    drifted = datetime.combine(date(2025, 5, 1), time(0, 29, 59, 990000))
    cells = [0.1 + 0.7, 1.1 * 3, 5.01e20, date(2025, 5, 1), drifted, time(9, 30), timedelta(1)]
    with open_rows(io.BytesIO(as_xlsx([cells]))) as rows:
        assert next(rows).cells == [
            "0.8",
            "3.3",
            "5.01E+20",
            "2025-05-01",
            "2025-05-01 00:30",
            "09:30",
            "24:00",
        ]


def test_the_encoding_is_judged_on_the_whole_file():
    rows = [["name", "kwh"], *[["x", 1]] * 20_000, ["例", 2]]
    assert read(as_csv(rows, "cp932"))[-1] == (20_002, "例", 2)


def test_the_callers_stream_stays_open_and_can_be_read_again():
    stream = io.BytesIO(as_csv(ROWS))
    for _ in range(2):
        with open_rows(stream) as rows:
            assert next(rows).number == 1


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "the file is empty"),
        (b"a,b\n1,2\n", "no header was found"),
        (b"title\nname,amount\n", "row 2: the header lacks a column: 使用量 or kwh"),
        ("name,kwh,使用量\n".encode(), "columns B (kwh) and C (使用量) both give kwh"),
        (b"name,kwh\nx,1,234\n", 'row 2: has "234" in column C'),
        (b'name,kwh\nx,1\n"y,2\nz,3\n', "row 3: a quotation mark"),
        (b"name,kwh\nx,abc\n", "row 2, kwh: must be a number"),
        (b"name,kwh\nx,1\n\x81\x20,2\n", "line 3 is not text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls"),
        (as_xlsx(ROWS)[:-200], "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(content, cause):
    assert cause in refusal(content).detail


def repacked(change):
    return edited(as_xlsx(ROWS), "sheet1.xml", change)


def test_a_sheet_that_breaks_off_is_refused():
    assert "damaged" in refusal(repacked(lambda sheet: sheet[:-250])).detail


def test_a_wrong_stated_size_does_not_cut_a_sheet_short():
    assert read(repacked(lambda sheet: sheet.replace(b'ref="A1:C6"', b'ref="A1:B4"'))) == EXPECTED


def test_a_formula_without_its_result_is_not_an_empty_cell():
    assert "formula whose result was not saved" in refusal(as_xlsx([["name", "kwh"], ["x", "=1+1"]])).detail


def test_a_percentage_is_read_as_it_is_shown():
    book, saved = Workbook(), io.BytesIO()
    book.active.append([0.95, 0.975, 95])
    for cell, style in zip(book.active[1], ["0%", "0.0%", '0"%"'], strict=True):
        cell.number_format = style
    book.save(saved)
    with open_rows(saved) as rows:
        assert next(rows).cells == ["95%", "97.5%", "95"]


def excel_list(count):
    """As Excel writes a list: rows with a height, and shared texts in runs with furigana."""
    space = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    rows = (f'<row r="{n + 1}" ht="18"><c r="A{n + 1}" t="s"><v>{n}</v></c></row>' for n in range(count))
    texts = (f"<si><r><t>例</t></r><r><t>{n}</t></r><rPh><t>レイ</t></rPh></si>" for n in range(count))
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    listed = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
    with zipfile.ZipFile(io.BytesIO(as_xlsx([]))) as empty:
        parts = {name: empty.read(name).decode() for name in empty.namelist() if "theme" not in name}
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace("</Types>", listed)
    parts["xl/sharedStrings.xml"] = f"<sst {space}>{''.join(texts)}</sst>"
    parts["xl/worksheets/sheet1.xml"] = (
        f"<worksheet {space}><sheetData>{''.join(rows)}</sheetData></worksheet>"
    )
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as book:
        for name, text in parts.items():
            book.writestr(name, text)
    return packed


def test_a_long_workbook_is_read_in_nearly_flat_memory():
    peaks = {}
    for count in (10, 1000, 6000):  # the first loads the modules
        book = excel_list(count)
        tracemalloc.start()
        with open_rows(book) as rows:
            assert sum(row.cells == [f"例{row.number - 1}"] for row in rows) == count
        peaks[count] = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert peaks[6000] - peaks[1000] < 5000 * 60


def test_size_limits():
    assert refusal(repacked(lambda sheet: sheet + b" " * 5_000_000)).code == "too_large"
    assert refusal(b"x" * 200_000).code == "too_large"


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(Problem, match=r"cannot read .*absent\.csv"), open_rows(tmp_path / "absent.csv"):
        pass


def cells_of(content):
    with open_rows(io.BytesIO(content)) as rows:
        return [row.cells for row in rows]


@pytest.mark.parametrize("format_id", [*range(27, 37), *range(50, 59)])
def test_japanese_excels_built_in_formats_are_dates_or_times(format_id):
    stored, shown = (0.375, "09:00") if format_id in (32, 33) else (45940, "2025-10-10")
    book = as_xlsx([[stored]], formats={"A": "0.00"})
    styled = edited(
        book, "styles.xml", lambda xml: xml.replace(b'numFmtId="2"', b'numFmtId="%d"' % format_id)
    )
    assert cells_of(styled) == [[shown]]


@pytest.mark.parametrize(
    ("pattern", "shown"),
    [
        ('0.0"kW"', "1500kW"),
        (r"#,##0\ \W\h", "1500Wh"),
        ("0.0kWh", "1500kWh"),
        ('#,##0"千円";[Red]▲#,##0"千円"', "1500千円"),
        ('0.0,"kWh"', "1.500kWh"),
        ("#,##0,", "1.500 shown in thousands"),
        ('"¥"#,##0_);[Red]("¥"#,##0)', "1500"),
        ('"No."0000', "1500"),
        ("General", "1500"),
        ("0.00E+00", "1500"),
    ],
)
def test_a_unit_in_a_number_format_is_handed_on(pattern, shown):
    assert cells_of(as_xlsx([[1500]], formats={"A": pattern})) == [[shown]]


def test_a_merged_cell_holds_for_each_row_and_a_taller_one_adds_no_row():
    rows = [["a", 1], [None, 2], ["b", 3], [None, None], [None, 4]]
    with open_rows(io.BytesIO(as_xlsx(rows, merged=["A1:A2", "A3:A4", "B3:B4"]))) as read_rows:
        assert [(row.cells, set(row.merged)) for row in read_rows] == [
            (["a", "1"], {0}),
            (["a", "2"], {0}),
            (["b", "3"], set()),
            (["", "4"], set()),
        ]


def test_a_row_of_formulas_over_empty_cells_is_no_row():
    book = as_xlsx([["x", 0], ["=A9", "=B9"]])
    saved = edited(book, "sheet1.xml", lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", xml))
    assert cells_of(saved) == [["x", "0"]]


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_a_table_past_the_row_limit_is_refused_before_its_first_row(save, monkeypatch):
    for module in ("row", "delimited"):
        monkeypatch.setattr(f"yakkan.platform.spreadsheets.{module}.MAX_ROWS", 5)
    assert len(cells_of(save([["a\nb", 1]] * 5))) == 5
    with pytest.raises(Problem, match="at most 5 rows"), open_rows(io.BytesIO(save([["a", 1]] * 6))) as rows:
        next(rows)
