"""One suite for the storage port, run against SQLite and against DynamoDB as moto mocks it."""

from types import SimpleNamespace

import boto3
import pytest
from botocore.exceptions import ClientError

from yakkan.platform.storage import sqlite
from yakkan.platform.storage.dynamodb import SECOND_KEY_INDEX, DynamoTable
from yakkan.platform.storage.port import ConditionFailed, Put, Selection, WriteConflict


def key_schema(partition, sort):
    return [{"AttributeName": partition, "KeyType": "HASH"}, {"AttributeName": sort, "KeyType": "RANGE"}]


def dynamo_table(name):
    client = boto3.client("dynamodb")
    client.create_table(
        TableName=name,
        BillingMode="PAY_PER_REQUEST",
        AttributeDefinitions=[{"AttributeName": n, "AttributeType": "S"} for n in ("pk", "sk", "pk2", "sk2")],
        KeySchema=key_schema("pk", "sk"),
        GlobalSecondaryIndexes=[
            {
                "IndexName": SECOND_KEY_INDEX,
                "KeySchema": key_schema("pk2", "sk2"),
                "Projection": {"ProjectionType": "ALL"},
            }
        ],
    )
    return DynamoTable(client, name)


@pytest.fixture(params=["sqlite", "dynamodb"])
def tables(request, tmp_path, monkeypatch):
    """Two tables of one book or stack."""
    if request.param == "dynamodb":
        request.getfixturevalue("aws")
        yield dynamo_table("first"), dynamo_table("second")
        return
    monkeypatch.setattr(sqlite, "ITEMS_A_READ", 3)
    with sqlite.open_book_file(tmp_path / "book.db", create=True) as table:
        yield table, table


@pytest.fixture
def table(tables):
    return tables[0]


def item(sk, pk="a", **fields):
    return {"pk": pk, "sk": sk, **fields}


def sort_keys(items):
    return [each["sk"] for each in items]


def test_an_item_comes_back_as_it_went_in_without_its_nulls(table):
    stored = item("1", text="例 '\"%", number=10**15 + 1, flag=False, empty="", packed=b"\x00\xff")
    assert table.put_if_new(stored | {"absent": None}) is None
    assert list(table.query("a")) == [stored]


def test_a_taken_key_keeps_its_item_and_gives_it(table):
    table.put_if_new(item("1", by="first"))
    assert table.put_if_new(item("1", by="second", rank=9)) == item("1", by="first")
    assert list(table.query("a")) == [item("1", by="first")]


def test_only_a_higher_rank_replaces_an_item(table):
    assert [table.put_if_newer(item("1", rank=rank)) for rank in (2, 2, 1, 10)] == [True, False, False, True]
    assert list(table.query("a")) == [item("1", rank=10)]
    table.put_if_new(item("unranked"))
    assert not table.put_if_newer(item("unranked", rank=1))


def test_a_write_is_whole_or_not_at_all_and_names_what_was_refused(tables):
    first, second = tables
    first.put_if_new(item("taken", by="earlier"))
    second.put_if_newer(item("row", "b", rank=5))
    with pytest.raises(ConditionFailed) as failed:
        first.write(
            free=Put(first, item("free")),
            taken=Put(first, item("taken")),
            row=Put(second, item("row", "b", rank=5), "if_newer"),
        )
    assert failed.value.names == {"taken", "row"}
    assert failed.value.holders["taken"] == item("taken", by="earlier")
    assert sort_keys(first.query("a")) == ["taken"]

    first.write(
        free=Put(first, item("free")),
        taken=Put(first, item("taken"), "always"),
        row=Put(second, item("row", "b", rank=6), "if_newer"),
    )
    assert [*first.query("a"), *second.query("b")] == [item("free"), item("taken"), item("row", "b", rank=6)]


def test_a_query_gives_one_partitions_prefix_in_order(table):
    for pk, sk in [("a", "x#2"), ("a", "y#1"), ("ab", "x#0"), ("a", "x#例"), ("a", "x#10"), ("a", "x")]:
        table.put_if_new(item(sk, pk))
    assert sort_keys(table.query("a", "x#")) == ["x#10", "x#2", "x#例"]
    assert sort_keys(table.query("a")) == ["x", "x#10", "x#2", "x#例", "y#1"]
    assert not list(table.query("a", "%"))


def test_many_keys_are_read_at_once_and_a_deleted_one_is_gone(table):
    for number in range(0, 130, 10):
        table.put_if_new(item(f"{number:03}"))
    table.delete("a", "120")
    table.delete("a", "never")
    found = table.get_many(("a", f"{number:03}") for number in range(450, -1, -1))
    assert sorted(sort_keys(found)) == [f"{number:03}" for number in range(0, 120, 10)]


def test_items_put_together_are_found_by_any_kind_of_read(table):
    table.put_all([item("1"), item("2", pk2="names", sk2="さとう")])
    assert sort_keys(table.query("names", by_second_key=True)) == ["2"]
    assert sort_keys(table.query("a", may_lag=True)) == ["1", "2"]


def test_items_are_found_by_their_second_key_as_it_now_is(table):
    assert not list(table.query("names", by_second_key=True))
    table.put_if_new(item("1", "c", pk2="names", sk2="たなか"))
    table.put_if_new(item("2", "b", pk2="names", sk2="さとう"))
    table.put_if_new(item("3", "a", pk2="other", sk2="さとう"))
    table.put_if_new(item("4", "names"))
    assert sort_keys(table.query("names", by_second_key=True)) == ["2", "1"]
    assert sort_keys(table.query("names", "た", by_second_key=True)) == ["1"]
    table.write(renamed=Put(table, item("1", "c", pk2="names", sk2="あべ"), "always"))
    assert sort_keys(table.query("names", by_second_key=True)) == ["1", "2"]


def pages_of(table, selection, size):
    page = table.page(selection, size)
    pages = [sort_keys(page.items)]
    while page.next:
        page = table.page(selection, size, page.next)
        pages.append(sort_keys(page.items))
    return pages


@pytest.mark.parametrize("by_second_key", [False, True])
def test_pages_follow_one_another_with_no_empty_last_one(table, by_second_key):
    for sk in ("n1", "n2", "n3", "n4", "other"):
        table.put_if_new(item(sk, pk2="a", sk2=sk))
    selection = Selection("a", "n", by_second_key)
    assert pages_of(table, selection, 2) == [["n1", "n2"], ["n3", "n4"]]
    assert pages_of(table, selection._replace(backwards=True), 3) == [["n4", "n3", "n2"], ["n1"]]
    assert pages_of(table, selection._replace(prefix="z"), 2) == [[]]


def test_paging_loses_none_of_the_items_that_share_a_second_key(table):
    for number in range(7):
        table.put_if_new(item(str(number), f"p{number % 2}", pk2="names", sk2="さとう"))
    pages = pages_of(table, Selection("names", by_second_key=True), 2)
    assert sorted(sk for page in pages for sk in page) == list("0123456")


@pytest.mark.parametrize(
    ("codes", "raised"),
    [
        (("None", "ConditionalCheckFailed"), ConditionFailed),
        (("None", "TransactionConflict"), WriteConflict),
        (("ThrottlingError", "None"), ClientError),
    ],
)
def test_a_cancelled_transaction_is_a_lost_race_only_if_dynamodb_says_so(codes, raised, pauses):
    def cancel(**_):
        reasons = [{"Code": code} for code in codes]
        error = {"Error": {"Code": "TransactionCanceledException"}, "CancellationReasons": reasons}
        raise ClientError(error, "TransactWriteItems")

    table = DynamoTable(SimpleNamespace(transact_write_items=cancel), "any")
    with pytest.raises(raised):
        table.write(one=Put(table, item("1")), other=Put(table, item("2")))
