"""The frozen book of customers opens whole, and its files still say what it holds."""

import shutil

from tests.formats.catalogue import SAMPLES, next_version
from tests.formats.conftest import put_samples
from tests.support.customers import ENEONE, CustomersBook
from yakkan.customers.store import StoredCustomers
from yakkan.customers.use_cases.lookup import show_customer
from yakkan.platform.storage.port import Put
from yakkan.platform.storage.sqlite import open_book_file

SAMPLE = SAMPLES / "customers-1"


def test_every_customer_opens_and_a_later_format_is_refused(tmp_path):
    book, later = CustomersBook(tmp_path), next_version("customers")
    shutil.copy(SAMPLE / "book.db", book.path)
    assert "already stored" in book.run("settings", "set", SAMPLE / "settings.yaml").out
    said = [
        row["code"] or row["outcome"]
        for name in ("customers.csv", "entries.jsonl", "changes.csv")
        for row in book.run("customers", "add", SAMPLE / name, "--json").rows()
    ]
    assert said == ["already_stored"] * 9 + ["conflict"]  # The last change was withdrawn.
    assert "2004" in book.run("customers", "list", "みほん").out
    assert "別表第9表" in book.run("customers", "show", "2008").out

    assert "needs a later yakkan" in book.refuse(ENEONE | {"format": later}, "invalid_request")
    with open_book_file(book.path) as table:
        table.write(later=Put(table, {"pk": "customer#2001", "sk": "revision#0000002", "format": later}))
    assert "this release reads" in book.run("customers", "show", "2001").err


def test_a_stack_holds_the_same_customers(stored, tmp_path):
    put_samples(stored, 2)
    book = CustomersBook(tmp_path)
    shutil.copy(SAMPLE / "book.db", book.path)
    in_stack = StoredCustomers(stored.stack.table("CustomersTable"))
    numbers = [each.customer_number for each in in_stack.customers()]
    assert len(numbers) == 7
    for number in numbers:
        assert [show_customer(in_stack, number).document()] == book.run(
            "customers", "show", number, "--json"
        ).rows()
