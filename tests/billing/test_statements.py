"""What a statement says was supplied, and what it says of a cancellation. Values are model-labelled."""

import re

import pytest

from tests.support.books import jobs_file
from tests.support.checked_jobs import OCT, POINT, job, measured
from tests.support.in_process import yakkan
from yakkan.billing.files.statement.supplied import plans_and_sizes
from yakkan.pricing.use_cases import price
from yakkan.rates.files.folder import Folder

FOLDER = Folder.bundled()


def changed(day, **change):
    return job(terms="telemarker-chubu", changes=[{"from": day, **change}])


# The job, what is said of it, and what is said of a bill stored without its parts. {0} is the last plan.
SUPPLIED = {
    "a rounded size": (job(plan="c", amperes=None, kva="6.4"), "{0}　6 kVA", "{0}　6 kVA"),
    "half a kW": (job(plan="power", amperes=None, kw="0.3"), "{0}　0.5 kW", "{0}　0.5 kW"),
    "a measured size": (measured(OCT, 188, [1300]), "{0}　1,300 kW", "{0}　1,300 kW"),
    "a change on the first day": (changed("2025-10-10", amperes=40), "{0}　40 A", "{0}　40 A"),
    "a change to the same": (changed("2025-10-25", amperes=30), "{0}　30 A", "{0}　30 A"),
    "a new size": (changed("2025-10-25", amperes=40), "{0}　30 A → 10月25日から 40 A", "{0}　30 A → 40 A"),
    "a new plan": (
        changed("2025-10-25", plan="c", kva=8),
        "{1}　30 A → 10月25日から {0}　8 kVA",
        "期間の途中から{0}　30 A → 8 kVA",
    ),
}


@pytest.mark.parametrize("name", SUPPLIED)
def test_the_plans_and_sizes_are_those_billed(name):
    given, *expected = SUPPLIED[name]
    bill = price(given["request"], FOLDER, FOLDER)
    bills = (bill, bill.model_copy(update={"parts": ()}))
    names = bill.plan_name, bill.parts[0].plan_name
    assert [plans_and_sizes(each, given["request"]) for each in bills] == [
        each.format(*names) for each in expected
    ]


def test_a_note_for_the_clerk_is_not_on_the_statement(tmp_path):
    book = ("--book", tmp_path / "b.db")
    late = job(terms="telemarker-chubu", area_code="04", due_date="2026-02-27")
    [row] = yakkan("bill", jobs_file(tmp_path, late), *book, "--json").rows()
    [note] = row["bill"]["notes"]
    page = yakkan("bills", "statement", late["supply_point"], "--registration", "T1234567890123", *book).out
    assert "2026年2月27日" in page
    assert note["text"] not in page


def test_a_cancellation_and_its_bill_name_each_other_and_the_reason(tmp_path):
    book = ("--book", tmp_path / "b.db")
    yakkan("bill", jobs_file(tmp_path, job() | {"extras": [{"kind": "late_interest", "amount": 37}]}), *book)
    yakkan("bills", "cancel", POINT, "--number", 1, "--reason", "二重請求", *book)

    def text(number):
        page = yakkan(
            "bills", "statement", POINT, "--number", number, "--registration", "T1234567890123", *book
        )
        return re.sub(r"<[^>]*>", "", page.out)

    withdrawn, cancellation = text(1), text(2)
    assert "このご請求は取り消しました（理由：二重請求）" in withdrawn
    assert f"返還請求書（明細番号 {POINT}-2）" in withdrawn
    # 9,520 with 865 of tax in it, and 37 of interest that bears none.
    for item in (
        "返還額（税込）9,557円",
        "10%対象9,520865",
        "対象外（※）37",
        f"{POINT}-1",
        "取消の理由二重請求",
    ):
        assert item in cancellation
    assert "訂正" not in cancellation
    assert "お支払期日" not in withdrawn + cancellation
