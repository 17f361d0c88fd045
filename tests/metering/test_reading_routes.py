"""Readings on a stack's table, through the operator routes."""

import json
from datetime import UTC, datetime

import pytest

from tests.support.lambdas import OPERATOR, call, captured_logs, cold_start
from tests.support.readings import POINT
from yakkan.core.fields import parse
from yakkan.metering.readings.reading import ReadingSource
from yakkan.metering.readings.request import Entry, NewReading
from yakkan.metering.readings.use_cases import Author, add_readings
from yakkan.metering.store import StoredReadings

PATH = "/v1/operator/readings"
DAY = {"supply_point": POINT, "previous_reading": "2025-05-10", "reading": "2025-05-11"}


@pytest.fixture
def ask(mocked_stack):
    handler = cold_start("customers")

    def send(method, path, body=None, caller=OPERATOR):
        answer = call(handler, method, path, body, caller=caller)
        return answer.status, json.loads(answer.text)

    return send


def test_a_reading_is_stored_corrected_read_and_withdrawn_with_nothing_logged_of_it(ask):
    values = ["0.25"] * 47 + [None]
    with captured_logs() as logs:
        _, first = ask("POST", PATH, {"readings": [DAY | {"half_hours": values}, DAY | {"kwh": 9}]})
        _, second = ask("POST", PATH, {"readings": [DAY | {"kwh": 9}], "correction": "協定"})
        _, shown = ask("GET", f"{PATH}/{POINT}/1")
        _, withdrawn = ask("POST", f"{PATH}/{POINT}/withdrawals", {"number": 2, "reason": "別の地点"})
        _, listed = ask("GET", f"{PATH}/{POINT}")
    added = [*first["readings"], *second["readings"]]
    assert [each["outcome"] for each in added] == ["stored", "rejected", "corrected"]
    assert (shown["half_hours"], shown["kwh"], shown["from"]) == (values, "11.75", "2025-05-10")
    assert (withdrawn["state"], withdrawn["stored_by"]) == ("withdrawn", OPERATOR)
    assert [each["state"] for each in listed["readings"]] == ["replaced", "withdrawn", "withdrawal"]
    assert len(logs) == 5
    assert POINT not in json.dumps(logs)


def test_refusals(ask):
    assert ask("POST", PATH, {"readings": [DAY | {"kwh": 1}]}, caller=None)[0] == 403
    assert ask("GET", f"{PATH}/{POINT}")[0] == 404
    status, problem = ask("POST", PATH, {"readings": [DAY | {"half_hours": [1] * 47}]})
    assert (status, problem["errors"][0]["field"]) == (400, "readings[0]")


def test_a_writer_who_comes_second_is_judged_by_what_the_first_stored(mocked_stack):
    def add(store, kwh):
        offer = parse(NewReading, DAY | {"kwh": kwh}).offer(ReadingSource(kind="request"))
        author = Author("clerk", datetime.now(UTC))
        return next(add_readings([Entry(1, POINT, offer)], store, lambda *_: True, author))

    table = mocked_stack.table("CustomersTable")

    class Overtaken(StoredReadings):
        def append(self, reading, half_hours):
            add(StoredReadings(table), 1)
            return super().append(reading, half_hours)

    assert add(Overtaken(table), 2).code == "conflict"
    assert [each.kwh for each in StoredReadings(table).readings_at(POINT).readings] == [1]
