"""Lists, searches, settings, and what must not be shown."""

import json
from datetime import date

import pytest

from tests.support.customers import ENEONE, WAKAYAMA, another_point
from tests.support.lambdas import OPERATOR, call, captured_logs, cold_start
from yakkan.core.calendar import Span
from yakkan.customers.store import StoredCustomers
from yakkan.platform.storage.sqlite import open_book_file

BANK = {"bank_code": "5", "branch_code": "2", "account_type": "当座", "account_number": "45678"}
BANK["account_name"] = "レイダ　ハナコ"
SHOP = WAKAYAMA | {"customer_number": "20", "name": "株式会社見本珈琲", "kana": "ミホンコーヒー"}


def numbers(book, *arguments):
    return [row["customer_number"] for row in book.run("customers", "list", "--json", *arguments).rows()]


@pytest.mark.parametrize(
    ("search", "found"),
    [
        ("２", ["20"]),
        ("例田花", ["1"]),
        ("見本", ["20"]),
        ("みほんこー", ["20"]),
        ("ﾐﾎﾝ", ["20"]),
        ("05-0000-0000-0000-0000-0001", ["1"]),
        ("誰", []),
    ],
)
def test_a_search_finds_a_customer_however_it_is_typed(book, search, found):
    book.store(ENEONE, SHOP)
    assert numbers(book, search) == found


def test_a_corrected_name_is_found_in_place_of_the_old_one_and_once(book):
    book.store(ENEONE)
    book.store(ENEONE | {"name": "レイカワ", "kana": "レイカワ"}, options=["--correct", "改姓"])
    assert (numbers(book, "例田"), numbers(book, "レイ")) == ([], ["1"])


@pytest.mark.parametrize("search", [(), ("例",)])
def test_pages_follow_on(book, search):
    expected = [f"A{number:02}" for number in range(40)]
    book.store(*(another_point(ENEONE, at) | {"customer_number": each} for at, each in enumerate(expected)))
    assert numbers(book, *search, "--limit", 25) + numbers(book, *search, "--after", "A24") == expected


def test_a_month_walks_only_the_supply_points_held_in_it(book):
    book.store(ENEONE | {"supply_end": "2025-06-01"}, another_point(ENEONE), SHOP)
    book.withdraw(SHOP, "contract", "2025-01-10")
    with open_book_file(book.path) as table:
        held = StoredCustomers(table).supply_points
        assert len(list(held(Span(date(2025, 5, 31), date(2025, 7, 1))))) == 2
        assert list(held(Span(date(2025, 6, 1), date(2025, 7, 1)))) == [another_point(ENEONE)["supply_point"]]


def test_bank_details_are_kept_whole_and_never_shown(book):
    other = ENEONE | {"bank": BANK | {"account_number": "7654321"}}
    said = [book.store(ENEONE | {"bank": BANK}), book.refuse(other, "conflict")]
    with open_book_file(book.path) as table:
        bank = StoredCustomers(table).customer("1").bank
    assert (bank.bank_code, bank.branch_code, bank.account_number) == ("0005", "002", "0045678")
    said += [book.store(other, options=["--correct", "口座の変更"])]
    said += [book.run("customers", "show", "1", *options).out for options in ((), ("--json",))]
    assert "****321" in said[-1]
    assert not any(secret in str(said) for secret in ("45678", "7654321", "ハナコ"))


def test_settings_are_revised_and_shown_masked(book):
    file = book.folder / "settings.yaml"
    file.write_text("due_day: 27\nbank: {bank_code: 0009, account_number: 7654321}\n")
    outcomes = [book.run("settings", "set", file, "--json").rows()[0]["outcome"] for _ in range(2)]
    assert outcomes == ["stored", "already_stored"]
    for text, said in (("due_day: 32", "due_day"), ("due: 1", "due"), ("a: [", "line"), ("", "empty")):
        file.write_text(text)
        ran = book.run("settings", "set", file)
        assert (ran.code, said in ran.err) == (1, True)
    [shown] = book.run("settings", "show", "--json").rows()
    assert (shown["revision"], shown["settings"]["due_day"]) == (1, 27)
    assert [shown["settings"]["bank"][name] for name in ("bank_code", "account_number")] == [
        "0009",
        "****321",
    ]


def test_the_routes_need_an_operator_and_log_nothing_personal(loaded_stack):
    handler, path = cold_start("customers"), "/v1/operator/customers"
    entries = [another_point(ENEONE, at) | {"customer_number": f"K/{at}", "bank": BANK} for at in range(3)]

    def ask(method, path, body=None, **query):
        response = call(handler, method, path, body, query=query or None, caller=OPERATOR)
        return response.status, json.loads(response.text)

    with captured_logs() as logs:
        assert call(handler, "POST", path, entries[0]).status == 403
        assert [ask("POST", path, each)[1]["outcome"] for each in entries] == ["stored"] * 3
        assert ask("POST", path, entries[0] | {"customer_number": "K/9"})[0] == 409
        assert ask("GET", path, limit="2")[1]["next"] == "K/1"
        assert [each["customer_number"] for each in ask("GET", path, after="K/1")[1]["customers"]] == ["K/2"]
        assert len(ask("GET", path, search="例田")[1]["customers"]) == 3
        assert ask("GET", f"{path}/K%2F0")[1]["revisions"][0]["made"]["by"] == OPERATOR
    written = json.dumps(logs, ensure_ascii=False)
    assert logs
    assert not any(text in written for text in ("例田", "K/", "45678", entries[0]["supply_point"]))
