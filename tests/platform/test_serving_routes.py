"""What every route gets from the HTTP base."""

import base64
import json

import pytest

from tests.support.lambdas import OPERATOR, answer, api_event, call, captured_logs
from yakkan.core.fields import Model, YearMonth
from yakkan.core.problems import Problem
from yakkan.core.records import Record
from yakkan.platform.http.handler import HttpHandler
from yakkan.platform.http.routing import Reply, Routes
from yakkan.platform.json_text import MAX_REQUEST_BYTES

SECRET = "0512345678901234567890"
partner, operator = Routes("partner"), Routes("operator")


class Filter(Model):
    month: YearMonth


class Echo(Record):
    read: str


class Signed(Record):
    name: str
    caller: str


@partner.add("POST", "/echo", "Shows how the body was read")
def echo(call, needs):
    return Echo(read=repr(call.json()))


@partner.add("GET", "/months", "Reads a query")
def months(call, needs):
    return Reply(call.query(Filter).month, "text/csv")


@partner.add("GET", "/raise/{what}", "Raises what it was given")
def raises(call, needs):
    raise needs


@operator.add("GET", "/bills/{name}", "Needs a signature")
def bills(call, needs):
    return Signed(name=call.path["name"], caller=call.caller)


def serving(needs=None):
    return HttpHandler().serve(partner, needs).serve(operator, None)


def test_numbers_are_read_exactly():
    assert call(serving(), "POST", "/echo", "[0.10000000000000000001]").json() == {
        "read": "[Decimal('0.10000000000000000001')]"
    }


@pytest.mark.parametrize(
    ("body", "status", "code"),
    [
        pytest.param(None, 400, "invalid_request", id="no body"),
        pytest.param("{", 400, "invalid_request", id="cut short"),
        pytest.param("[NaN]", 400, "invalid_request", id="not a number"),
        pytest.param("[" * 100_000, 400, "invalid_request", id="deep"),
        pytest.param(" " * MAX_REQUEST_BYTES + "1", 413, "too_large", id="large"),
    ],
)
def test_a_bad_body_is_a_problem(body, status, code):
    response = call(serving(), "POST", "/echo", body)
    assert (response.status, response.json()["code"]) == (status, code)
    assert response.headers["content-type"] == "application/problem+json"


@pytest.mark.parametrize(("encoding", "status"), [("utf-8", 200), ("cp932", 400)])
def test_a_base64_body_must_be_utf8(encoding, status):
    event = api_event("POST", "/echo", base64.b64encode('"電気"'.encode(encoding)).decode())
    assert answer(serving(), event | {"isBase64Encoded": True}).status == status


def test_a_query_is_checked_like_a_body():
    good = call(serving(), "GET", "/months", query={"month": "2025-05"})
    assert (good.text, good.headers["content-type"]) == ("2025-05", "text/csv")
    assert call(serving(), "GET", "/months", query={"month": "May"}).json()["errors"][0]["field"] == "month"
    twice = api_event("GET", "/months", query={"month": "2025-06"})
    twice["multiValueQueryStringParameters"] = {"month": ["2025-05", "2025-06"]}
    assert answer(serving(), twice).json()["detail"] == "month: is given twice; keep one"


def test_an_unknown_route_is_a_problem():
    response = call(serving(), "GET", "/nothing")
    assert (response.status, response.json()["code"]) == (404, "not_found")


def test_an_operator_route_refuses_an_unsigned_call_even_if_the_gateway_let_it_by():
    assert call(serving(), "GET", "/bills/a").json()["code"] == "forbidden"
    signed = call(serving(), "GET", "/bills/a%20b", caller=OPERATOR)
    assert signed.json() == {"name": "a b", "caller": OPERATOR}


@pytest.mark.parametrize(("error", "status"), [(KeyError(SECRET), 500), (Problem.at(SECRET, SECRET), 400)])
def test_logs_carry_the_correlation_id_and_nothing_that_the_caller_sent(error, status):
    with captured_logs() as logs:
        response = call(serving(error), "GET", f"/raise/{SECRET}")
    assert response.status == logs[-1]["status"] == status
    assert logs[-1]["route"] == "GET /raise/{what}"
    assert {record["correlation_id"] for record in logs} == {response.headers["x-correlation-id"]}
    assert SECRET not in json.dumps(logs)


def test_a_fault_is_logged_by_type_and_place_and_hidden_from_the_caller():
    with captured_logs() as logs:
        response = call(serving(KeyError(SECRET)), "GET", "/raise/it")
    assert response.json()["code"] == "internal_error"
    assert SECRET not in response.text
    assert logs[0]["error"] == "KeyError"
    assert logs[0]["frames"][-1].endswith(" raises")


@pytest.mark.parametrize("method", ["OPTIONS", "POST"])
@pytest.mark.parametrize(
    ("configured", "origin", "allowed"),
    [
        ("https://a.example,https://b.example", "https://b.example", "https://b.example"),
        ("https://a.example", "https://a.example.org", None),
        ("", "https://a.example", None),
    ],
)
def test_only_configured_origins_are_allowed(monkeypatch, method, configured, origin, allowed):
    monkeypatch.setenv("ALLOWED_ORIGINS", configured)
    response = call(serving(), method, "/echo", headers={"Origin": origin})
    assert response.headers.get("access-control-allow-origin") == allowed
