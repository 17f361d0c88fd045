"""The pricing function, on moto."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from infra.local.examples import PRICE_REQUEST, read_customers
from tests.support.lambdas import call, cold_start
from yakkan.platform import aws

REQUEST = json.loads(PRICE_REQUEST)
REFUSED = [
    ("invalid_request", 400, REQUEST | {"terms": "nobody"}),
    ("invalid_request", 400, REQUEST | {"usage": {"kwh": "1e999999"}}),
    ("invalid_request", 400, REQUEST | {"\ud800": 1}),
    ("invalid_request", 400, [REQUEST["plan"]]),
    ("contract_not_allowed", 422, REQUEST | {"contract": {"amperes": 35}}),
    ("incomplete_usage", 422, REQUEST | {"usage": {"half_hours": [1]}}),
    (
        "no_terms_in_force",
        422,
        REQUEST | {"period": {"previous_reading": "2001-04-10", "reading": "2001-05-10"}},
    ),
    (
        "rate_not_published",
        422,
        REQUEST | {"period": {"previous_reading": "2060-04-10", "reading": "2060-05-10"}},
    ),
]


@pytest.fixture
def pricing(loaded_stack):
    return cold_start("pricing")


def test_the_route_answers_byte_for_byte_as_the_command_does(pricing):
    requests = [each["request"] for each in read_customers()] + [request for _, _, request in REFUSED]
    bodies = [json.dumps(request) for request in requests]
    command = subprocess.run(
        [Path(sys.executable).with_name("yakkan"), "price", "--json", "-"],
        input="\n".join(bodies),
        capture_output=True,
        encoding="utf-8",
    )
    responses = [call(pricing, "POST", "/v1/price", body) for body in bodies]
    assert [each.text for each in responses] == command.stdout.splitlines()
    expected = [(None, 200)] * len(read_customers()) + [(code, status) for code, status, _ in REFUSED]
    assert [(each.json().get("code"), each.status) for each in responses] == expected


def test_a_warm_function_reads_nothing(pricing):
    reads = []
    aws.client("dynamodb").meta.events.register("before-call", lambda **_: reads.append(1))
    counts = []
    for _ in range(3):
        reads.clear()
        assert call(pricing, "POST", "/v1/price", REQUEST).status == 200
        counts.append(len(reads))
    # The cache may happen to expire between two calls, but not between both pairs.
    assert counts[0] > 0 == min(counts)


def test_terms_are_listed_and_described(pricing):
    listed = call(pricing, "GET", "/v1/terms").json()["terms"]
    assert [each["id"] for each in listed] == [
        "eneone-hokuriku",
        "eurus",
        "qenest",
        "telemarker-chubu",
        "wakayama",
    ]
    described = call(pricing, "GET", "/v1/terms/wakayama").json()
    assert [plan["id"] for plan in described["plans"]] == ["house-a", "shop-b", "power"]
    for unknown in ("nobody", "x" * 5000, "%23catalogue", "%ED%A0%80"):
        assert call(pricing, "GET", f"/v1/terms/{unknown}").json()["code"] == "not_found"
