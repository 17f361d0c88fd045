"""Eligibility, late interest, contract questions and estimates, by command and by route."""

import json

import pytest

from tests.support.lambdas import call, cold_start
from tests.support.rules import EXAMPLES, ROOT, example_bodies, run

FUNCTIONS = {
    "eligibility": "eligibility",
    "late-interest": "late_interest",
    "contract": "contracts",
    "estimate": "contracts",
}


@pytest.mark.parametrize("command", ["eligibility", "late-interest"])
def test_the_cases_hold(command):
    lines = (ROOT / f"tests/cases/{command}.jsonl").read_text(encoding="utf-8").splitlines()
    cases = [json.loads(line) for line in lines]
    done = run(command, "--json", "-", data="\n".join(json.dumps(case["request"]) for case in cases))
    for case, line in zip(cases, done.stdout.splitlines(), strict=True):
        assert case["expect"].items() <= json.loads(line).items(), case["name"]


@pytest.mark.parametrize(
    ("command", "shown"),
    [
        ("eligibility", "負荷率は12.50%"),
        ("late-interest", "合計 981円"),
        ("contract", "1,000,000"),
        ("estimate", "339 kWh"),
    ],
)
def test_a_person_reads_the_answers_and_the_refusals(command, shown):
    done = run(command, "-", data="\n".join(example_bodies(command)))
    assert shown in done.stdout
    assert (done.returncode, done.stderr.count("invalid_request")) == (1, 2)


@pytest.mark.parametrize("command", EXAMPLES)
def test_the_route_answers_as_the_command_does_from_stored_terms(loaded_stack, command):
    handler, bodies = cold_start(FUNCTIONS[command]), example_bodies(command)
    printed = run(command, "--json", "-", data="\n".join(bodies)).stdout.splitlines()
    assert [call(handler, "POST", f"/v1/{command}", body).text for body in bodies] == printed
