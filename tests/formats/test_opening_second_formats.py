"""Cancellations and groups of rows open whole. Amounts are model-labelled from samples/terms-file-1."""

import pytest

from tests.formats.catalogue import SAMPLES, point
from tests.formats.conftest import put_samples
from tests.support.in_process import yakkan

JUNE, JULY = 900 + 100 * (30 + 1 + 4), 900 + 100 * (30 + 4 - 2) + 140


@pytest.fixture
def line(stored):
    put_samples(stored, 2)
    return stored


def messages(pattern):
    paths = sorted((SAMPLES / "run-messages-2").glob(pattern))
    return [{"messageId": path.name, "body": path.read_text(encoding="utf-8")} for path in paths]


def test_a_cancellation_is_read_and_a_queued_one_is_stored(line):
    line.work(messages("cancel*"))
    [listed] = yakkan("bills", "list", point(7), "--json").rows()
    assert [(each["total"], each["cancels"], each["reason"]) for each in listed["bills"]] == [
        (JUNE, None, "名義の誤り"),
        (0, 1, "名義の誤り"),
        (JUNE, None, "誤請求"),
        (0, 3, "誤請求"),
    ]
    assert yakkan("bills", "verify", point(7)).code == 0


@pytest.mark.parametrize("left", ["messages", "file"])
def test_a_run_of_groups_that_was_under_way_ends(line, left):
    if left == "file":
        yakkan("runs", "redrive", "latest", "--no-wait")
    line.work(line.dispatch() if left == "file" else messages("group*"))
    rows = yakkan("runs", "export", "--json").rows()
    assert [(row["number"], row["invoice"]["total"]) for row in rows] == [(2, JULY), (1, JUNE), (1, JUNE)]
    assert yakkan("bills", "show", point(8), "--json").rows()[0]["user"] == "clerk"


def test_later_groups_and_cancellations_change_nothing(line):
    later = [each | {"body": each["body"].replace('"format":2', '"format":99', 1)} for each in messages("*")]
    line.work(later)
    assert yakkan("runs", "refused", "--json").out.count("needs a later yakkan") == 3
    assert (line.counts()[4], len(yakkan("bills", "list", point(7), "--json").rows()[0]["bills"])) == (3, 3)
