"""A month's frozen bills, run and message open whole. Amounts are model-labelled."""

import json
from datetime import UTC, datetime

import pytest

from tests.formats.catalogue import SAMPLES
from tests.formats.conftest import put_items
from tests.support.in_process import yakkan
from tests.support.months import HOKURIKU, TOKYO, told
from tests.support.pipeline import Pipeline

MONTH = SAMPLES / "month-2"


@pytest.fixture
def line(loaded_stack, monkeypatch):
    line = Pipeline(loaded_stack, monkeypatch)
    put_items(line, MONTH.glob("*Table.jsonl"), MONTH.glob("2*.jsonl"))
    return line


def test_its_bills_keep_their_half_hours_fees_and_dates(line):
    [flat], [left] = (yakkan("bills", "show", point, "--json").rows() for point in (TOKYO, HOKURIKU))
    assert (flat["total"], flat["bill"]["due_date"]) == (900 + 372 * 30 + 1480, "2025-12-12")
    assert (flat["basis"]["half_hours"], left["basis"]["estimated"]) == (True, True)
    assert [(each["code"], each["amount"]) for each in left["invoice"]["lines"]] == [
        ("leaving_fee", "3300.00")
    ]
    assert "2 verified, 0 not" in yakkan("runs", "verify", "--month", "2025-11").out
    again = yakkan("bill", "--month", "2025-11", "--check", "--customer", "1", "--customer", "3", "--json")
    assert told(again.rows()) == [("1", "already_billed"), ("3", "already_billed")]


def test_its_run_ends(line):
    sent = json.loads((MONTH / "message.json").read_bytes())
    yakkan("runs", "redrive", "--no-wait")
    assert [json.loads(each["body"])["group"] for each in line.dispatch()] == [sent["group"]]
    # The terms were loaded just now, so the sample's own pin would not see them.
    line.send(sent | {"pins": [datetime.now(UTC).isoformat()]})
    assert line.counts() == [3, 3, 0, 0, 0, 0]
