"""A row adds to what is stored. It replaces a fact only as a correction."""

from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise, permutations
from threading import Barrier

import pytest

from tests.support.books import jobs_file
from tests.support.customers import ENEONE, EURUS, TELEMARKER, WAKAYAMA, day, lacking
from yakkan.apps.backend import open_backend
from yakkan.apps.customers import registry_on
from yakkan.core.problems import Problem
from yakkan.customers.use_cases.writing import add_entry

CHANGE = TELEMARKER | {"from": "2025-06-20", "amperes": 60}
MOVE_OUT = ENEONE | {"supply_end": "2025-10-21"}
MOVE_IN = ENEONE | {"customer_number": "2", "name": "例川 一郎", "supply_start": "2025-10-21"}
CORRECT = ("--correct", "入力の誤り")


def outcomes(rows):
    return [row["outcome"] for row in rows]


def sizes(book, entry):
    return [(str(state.start), state.amperes) for state in book.contracts(entry)[0].states]


def test_old_files_undo_neither_a_change_nor_an_end(book):
    entries = TELEMARKER, CHANGE, CHANGE | {"from": "2025-08-01", "amperes": 40}
    book.store(*entries, TELEMARKER | {"amperes": 40, "supply_end": "2025-12-01"} | {"from": "2025-08-01"})
    before = book.contracts(TELEMARKER)
    assert outcomes(book.add(*entries)) == ["already_stored"] * 3
    assert outcomes(book.add(*entries, options=CORRECT)) == ["already_stored"] * 3
    assert book.contracts(TELEMARKER) == before
    assert sizes(book, TELEMARKER) == [("2025-01-10", 30), ("2025-06-20", 60), ("2025-08-01", 40)]


@pytest.mark.parametrize("size", [{"amperes": 30}, {"amperes": 60}, {"amperes": None}])
def test_a_row_that_ends_a_contract_may_give_its_first_size_its_last_or_none(book, size):
    book.store(TELEMARKER, CHANGE)
    book.store(TELEMARKER | size | {"supply_end": "2025-12-01"}, options=CORRECT)
    assert book.contracts(TELEMARKER)[0].days.end == day("2025-12-01")
    assert sizes(book, TELEMARKER) == [("2025-01-10", 30), ("2025-06-20", 60)]


@pytest.mark.parametrize("rows", list(permutations([ENEONE, MOVE_OUT, MOVE_IN])))
def test_a_move_works_in_any_order_and_is_reported_in_the_files(book, rows):
    said = book.add(*rows)
    assert [(row["row"], row["customer_number"]) for row in said] == [
        (number, row["customer_number"]) for number, row in enumerate(rows, 1)
    ]
    assert "rejected" not in outcomes(said)
    assert [str(each.days.start) for each in book.contracts(ENEONE)] == ["2025-01-10", "2025-10-21"]


@pytest.mark.parametrize("moved_to", ["2025-10-15", "2025-10-28"])
def test_the_day_of_a_move_is_corrected_in_one_file(book, moved_to):
    book.store(MOVE_OUT, MOVE_IN)
    book.store(MOVE_OUT | {"supply_end": moved_to}, MOVE_IN | {"supply_start": moved_to}, options=CORRECT)
    left, came = book.contracts(ENEONE)
    assert left.days.end == came.days.start == day(moved_to)


@pytest.mark.parametrize(
    ("field", "value"),
    [("amperes", 40), ("supply_start", "2025-02-10"), ("name", "別人"), ("supply_end", "2025-11-01")],
)
def test_a_contradiction_needs_a_reason_which_is_kept(book, field, value):
    book.store(MOVE_OUT)
    assert book.refuse(MOVE_OUT | {field: value}, "conflict").startswith(f"{field}: ")
    book.store(MOVE_OUT | {field: value}, options=CORRECT)
    [shown] = book.run("customers", "show", "1", "--json").rows()
    assert shown["revisions"][-1]["made"]["reason"] == "入力の誤り"
    assert len(shown["contracts"]) == 1
    book.refuse(MOVE_OUT, "conflict")


def test_a_name_may_be_spaced_otherwise_and_a_fact_filled_in_later(book):
    book.store(ENEONE)
    assert outcomes(book.add(ENEONE | {"name": "例田　花子"})) == ["already_stored"]
    row = book.store(lacking(ENEONE, "amperes", "payment") | {"kana": "レイダ", "reading_day": 10})
    assert row["changes"] == ["kana none → レイダ", "reading_day none → 10"]


def test_a_second_holder_is_refused_whole(book):
    book.store(MOVE_OUT)
    assert "customer 1 holds it on 2025-10-20" in book.refuse(
        MOVE_IN | {"supply_start": "2025-10-20"}, "conflict"
    )
    assert book.run("customers", "show", "2").code == 1


def test_a_customer_who_comes_back_has_a_second_contract(book):
    book.store(MOVE_OUT, ENEONE | {"supply_start": "2026-03-01"})
    assert len(book.contracts(ENEONE)) == 2


def test_a_change_needs_its_contract_and_one_of_its_days(book):
    book.refuse(CHANGE, "not_found")
    book.store(TELEMARKER | {"supply_end": "2025-06-20"})
    assert "not a day of the contract" in book.refuse(CHANGE, "invalid_request")


def test_a_change_keeps_the_reserve_line_unless_it_names_it(book):
    change = EURUS | {"from": "2025-06-01", "kw": 700}
    book.store(EURUS | {"reserve": {"base": "90"}}, change, change | {"from": "2025-08-01", "reserve": None})
    assert [bool(state.reserve) for state in book.contracts(EURUS)[0].states] == [True, True, False]


def test_a_stop_is_stored_when_it_begins_and_closed_later(book):
    begun = WAKAYAMA | {"suspensions": [{"from": "2025-05-01"}]}
    book.store(begun)
    book.store(WAKAYAMA | {"suspensions": [{"from": "2025-05-01", "until": "2025-05-04"}]})
    assert outcomes(book.add(begun)) == ["already_stored"]
    assert book.contracts(WAKAYAMA)[0].suspensions[0].days.days == 3


@pytest.mark.parametrize(
    ("what", "on", "entry"),
    [
        ("contract", "2025-01-10", TELEMARKER),
        ("change", "2025-06-20", CHANGE),
        ("end", "2025-12-01", TELEMARKER | {"supply_end": "2025-12-01"}),
        ("stop", "2025-05-01", TELEMARKER | {"suspensions": [{"from": "2025-05-01"}]}),
        ("outage", "2025-05-01", TELEMARKER | {"outages": [{"date": "2025-05-01", "minutes": 90}]}),
    ],
)
def test_what_is_withdrawn_comes_back_only_as_a_correction(book, what, on, entry):
    book.add(TELEMARKER, entry)
    assert book.withdraw(entry, what, on, "--check").code == 0
    assert book.withdraw(entry, what, on).code == 0
    assert "not_found" in book.withdraw(entry, what, on).err
    assert "was withdrawn" in book.refuse(entry, "conflict")
    book.store(entry, options=CORRECT)
    assert "誤入力" in book.run("customers", "show", "1").out


def test_an_end_is_not_withdrawn_from_under_the_next_holder(book):
    book.store(MOVE_OUT, MOVE_IN)
    assert "customer 2 holds it" in book.withdraw(ENEONE, "end", "2025-10-21").err


def test_a_check_sees_the_book_and_its_own_rows_and_stores_nothing(book):
    assert outcomes(book.add(ENEONE, options=["--check"])) == ["stored"]
    assert not book.path.exists()
    book.store(ENEONE)
    assert outcomes(book.add(MOVE_IN, options=["--check"])) == ["rejected"]
    assert outcomes(book.add(MOVE_IN, MOVE_OUT, options=["--check"])) == ["stored", "stored"]
    assert [each.end for each in book.contracts(ENEONE)] == [None]


def test_of_writers_who_all_saw_a_free_supply_point_one_gets_it(book):
    book.store(WAKAYAMA)
    together = Barrier(4, timeout=60)

    def write(number):
        with open_backend(None, book.path) as backend:
            registry = registry_on(backend.customers_table, backend.billing.bills, backend.tariff.terms)
            commit = registry.store.commit
            registry.store.commit = lambda *puts: (together.wait(), commit(*puts))[1]
            try:
                return add_entry(ENEONE | {"customer_number": f"c{number}"}, registry, "test").outcome
            except Problem as problem:
                return problem.code

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(write, range(4))) == ["conflict"] * 3 + ["stored"]
    assert len(book.contracts(ENEONE)) == 1
    assert len(book.run("customers", "list", "c", "--json").rows()) == 1


@pytest.mark.parametrize(
    ("fields", "months"),
    [
        ({"from": "2025-05-20", "amperes": 40}, ["2025-06", "2025-07"]),
        ({"supply_end": "2025-06-10"}, ["2025-06", "2025-07"]),
        ({"supply_end": "2025-07-11"}, []),
        ({"outages": [{"date": "2025-05-09", "minutes": 90}]}, ["2025-05"]),
        ({"kana": "レイダ", "reading_day": 10}, []),
    ],
)
def test_a_back_dated_row_names_the_bills_that_it_affects(book, fields, months):
    days = [f"2025-{month:02}-10" for month in (4, 5, 6, 7)]
    request = {"terms": "telemarker-chubu", "plan": "b", "contract": {"amperes": 30}, "usage": {"kwh": 200}}
    request["unit_prices"] = {"fuel": 1, "market_average": 10, "levy": 3, "subsidy": 0}
    jobs = [
        {"supply_point": TELEMARKER["supply_point"], "customer_number": "1"}
        | {"request": request | {"period": {"previous_reading": start, "reading": end}}}
        for start, end in pairwise(days)
    ]
    assert book.run("bill", jobs_file(book.folder, *jobs)).code == 0
    book.store(TELEMARKER)
    assert [bill["bill_month"] for bill in book.store(TELEMARKER | fields)["affected_bills"]] == months
