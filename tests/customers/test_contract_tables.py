"""Tables of contracts as a clerk has them."""

import pytest

from infra.local import ROOT
from tests.support.customers import ENEONE, WAKAYAMA, day, lacking
from tests.support.in_process import yakkan

JAPANESE = {
    "お客様番号": "００７",
    "氏名": "見本商店",
    "フリガナ": "ミホンショウテン",
    "個人法人区分": "法人",
    "供給地点特定番号": "05-0000-0000-0000-0000-0001",
    "約款": "eneone-hokuriku",
    "プラン": "プランB",
    "契約容量": "40A",
    "供給開始日": "令和7年1月10日",
    "基本検針日": "10日",
    "銀行コード": "5",
    "支店コード": "2",
    "預金種目": "普通",
    "口座番号": "45678",
    "口座名義": "ﾐﾎﾝｼﾖｳﾃﾝ",
    "供給停止日": "2025/5/1",
    "供給終了日": "2025/8/1",
    "終了理由": "料金未払い",
    "電話番号": "00-0000-0000",
}


def test_japanese_headings_and_words_are_read(book):
    [row] = book.add_table(JAPANESE)
    assert (row["outcome"], row["fees"]) == ("stored", [])
    [shown] = book.run("customers", "show", "007", "--json").rows()
    assert (shown["kana"], shown["kind"], shown["bank"]["bank_code"]) == (
        "ミホンショウテン",
        "company",
        "0005",
    )
    [contract] = book.contracts(ENEONE)
    assert (contract.states[0].amperes, contract.reading_day, contract.end.reason) == (40, 10, "terminated")
    assert contract.suspensions[0].start == day("2025-05-01")


def test_the_template_and_the_examples_are_stored_as_they_are(book):
    template = book.folder / "template.csv"
    template.write_text(yakkan("customers", "add", "--template").out, encoding="utf-8")
    for file in (template, ROOT / "examples/month/customers.csv", ROOT / "examples/month/changes.csv"):
        ran = book.run("customers", "add", file)
        assert (ran.code, "Rejected: 0. For review: 0." in ran.out) == (0, True), ran


def test_an_empty_cell_says_none_and_an_absent_column_says_nothing(book):
    book.store(WAKAYAMA | {"options": ["long_term"]})
    assert book.add_table(lacking(WAKAYAMA, "kva"))[0]["outcome"] == "already_stored"
    assert book.add_table(WAKAYAMA | {"options": ""})[0]["code"] == "conflict"
    [row] = book.add_table(WAKAYAMA | {"options": ""}, options=["--correct", "誤入力"])
    assert row["changes"] == ["from 2025-01-10: options long_term → none"]


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ({"supply_start": "2025/13/1"}, "supply_start"),
        ({"customer_number": ""}, "customer_number"),
        ({"supply_point": "5E+20"}, "supply_point"),
        ({"account_number": "12345678"}, "bank.account_number"),
        ({"bank_code": "1"}, "bank.branch_code: is required"),
        ({"account_name": "例田"}, "no kanji"),
        ({"reading_day": "32"}, "reading_day"),
        ({"supply_end": "2025-01-10"}, "supply_end"),
        ({"fee": "100"}, "fee"),
    ],
)
def test_a_bad_row_is_named_and_the_others_are_stored(book, cells, said):
    bad, good = book.add_table(ENEONE | cells, WAKAYAMA)
    assert (bad["row"], bad["code"], good["outcome"]) == (2, "invalid_request", "stored")
    assert said in bad["problem"]["detail"]
    assert "12345678" not in str(bad)


@pytest.mark.parametrize("text", ["", "name\nx\n", "[{}]", "{columns}\n", "{columns},suply_end\n"])
def test_a_bad_file_is_refused_whole_and_starts_no_book(book, text):
    file = book.folder / "bad.csv"
    file.write_text(text.replace("{columns}", ",".join(ENEONE)))
    ran = book.run("customers", "add", file)
    assert (ran.code, "bad.csv" in ran.err, book.path.exists()) == (1, True, False)


def test_json_lines_that_are_no_entries_are_rejected_one_by_one(book):
    rows = book.add(
        ENEONE, [1], {"supply_point": 5}, {"supply_point": "\ud800", "supply_start": {}}, WAKAYAMA
    )
    assert [row["outcome"] for row in rows] == ["stored", "rejected", "rejected", "rejected", "stored"]


def test_adding_needs_a_place_and_a_correction_a_reason(book):
    file = ROOT / "examples/month/customers.csv"
    assert yakkan("customers", "add", file).code == 2
    assert book.run("customers", "add", file, "--correct", " ").code == 2
