"""The partner routes, through API Gateway."""

import json

import pytest

from infra.local.examples import PRICE_REQUEST
from infra.local.stack import wait_for
from yakkan.platform.api_client import send
from yakkan.pricing.use_cases import price
from yakkan.rates.files.folder import Folder


def test_a_partner_gets_the_bill_that_is_worked_offline(local):
    response = local.as_partner("POST", "/v1/price", PRICE_REQUEST)
    bundled = Folder.bundled()
    assert response.json() == price(json.loads(PRICE_REQUEST), bundled, bundled).document()


def test_a_partner_reads_the_terms(local):
    described = local.as_partner("GET", "/v1/terms/eurus").json()
    assert described["id"] == "eurus"
    assert described in local.as_partner("GET", "/v1/terms").json()["terms"]


def test_a_refusal_is_a_problem_that_can_be_found_in_the_logs(local):
    response = local.as_partner("POST", "/v1/price", "{")
    assert (response.status, response.headers["content-type"]) == (400, "application/problem+json")
    wanted = response.headers["x-correlation-id"]
    [record] = wait_for(
        lambda: [r for r in local.log_records() if r.get("correlation_id") == wanted], "the log"
    )
    assert (record["service"], record["code"]) == ("pricing", "invalid_request")


@pytest.mark.parametrize("headers", [{}, {"x-api-key": "not-a-key"}])
def test_a_call_without_a_valid_key_is_forbidden(local, headers):
    response = send("POST", f"{local.api_url}/v1/price", PRICE_REQUEST, headers)
    assert (response.status, response.json()["code"]) == (403, "forbidden")


@pytest.mark.parametrize(
    ("origin", "allowed"), [("https://other.example", True), ("https://no.example", False)]
)
def test_a_browser_may_call_from_configured_origins_only(local, origin, allowed):
    preflight = send("OPTIONS", f"{local.api_url}/v1/price", headers={"Origin": origin})
    response = send(
        "GET", f"{local.api_url}/v1/terms", headers={"Origin": origin, "x-api-key": local.api_key}
    )
    assert (preflight.status, response.status) == (204, 200)
    for each in (preflight, response):
        assert each.headers.get("access-control-allow-origin") == (origin if allowed else None)
    assert ("x-api-key" in preflight.headers.get("access-control-allow-headers", "").lower()) == allowed
