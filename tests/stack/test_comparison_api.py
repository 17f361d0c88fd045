"""Comparison through the simulator's server, API Gateway and the function's own role."""

import json

from infra.local.simulator import simulator
from tests.support.rules import ROOT, run
from yakkan.platform.api_client import send


def test_the_simulator_adds_the_key_and_gets_what_the_command_prints(local):
    request = json.loads((ROOT / "examples/comparison/household.json").read_bytes())
    body = json.dumps(request | {"terms": ["telemarker-chubu", "wakayama"], "on": "2026-05-01"})
    with simulator(local.as_partner) as address:
        answer = send("POST", f"{address}v1/compare", body)
    assert answer.status == 200
    assert answer.text == run("compare", "--json", "-", data=body).stdout.strip()
    assert send("POST", f"{local.api_url}/v1/compare", body).status == 403
