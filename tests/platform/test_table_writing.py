import io
from datetime import date, datetime

from openpyxl import load_workbook

from yakkan.platform.spreadsheets import open_rows, writing


def written(rows, title="請求"):
    out = io.BytesIO()
    writing.write_workbook(iter(rows), out, title)
    return out


def test_text_stays_text_and_numbers_and_dates_are_themselves():
    texts = ["=1+1", "00123", "#N/A", "1-2", "+81", "0500000000000000000001"]
    sheet = load_workbook(written([["見出し"], texts, [-5, date(2025, 5, 1), None, 10**16]])).active
    assert [(cell.value, cell.data_type) for cell in sheet[2]] == [(text, "s") for text in texts]
    assert [cell.value for cell in sheet[3]][:4] == [
        -5,
        datetime.fromisoformat("2025-05-01"),
        None,
        str(10**16),
    ]


def test_characters_that_xml_cannot_hold_come_back():
    with open_rows(written([["a\x1bb", "_x0041_", "c\r\nd", "e\ud800"]])) as rows:
        assert next(rows).cells == ["a\x1bb", "_x0041_", "c\r\nd", "e\ufffd"]


def test_rows_past_a_sheets_end_go_on_under_the_same_heading(monkeypatch):
    monkeypatch.setattr(writing, "SHEET_ROWS", 3)
    book = load_workbook(written([["n"], [1], [2], [3], [4]], "2025/11"))
    assert {sheet.title: [row[0] for row in sheet.values] for sheet in book} == {
        "2025 11": ["n", 1, 2],
        "2025 11 (2)": ["n", 3, 4],
    }
