"""Eligibility, late interest, contract questions and estimates, through API Gateway."""

import pytest

from tests.support.rules import EXAMPLES, example_bodies, run


@pytest.mark.parametrize("command", EXAMPLES)
def test_each_route_answers_as_its_command_does(local, command):
    bodies = example_bodies(command)
    printed = run(command, "--json", "-", data="\n".join(bodies)).stdout.splitlines()
    responses = [local.as_partner("POST", f"/v1/{command}", body) for body in bodies]
    assert [each.text for each in responses] == printed
    assert [each.status for each in responses] == [200] * (len(bodies) - 2) + [400, 400]
