"""How a command calls an operator route."""

import sys
from typing import Any

from yakkan.apps.cli.stack_option import open_stack
from yakkan.core.problems import STATUS_AND_TITLE, FieldError, Problem
from yakkan.platform.json_text import write_json


def ask(stack_name: str, method: str, path: str, body: object = None) -> dict[str, Any]:
    """The route's answer. Its refusal is raised as the same `Problem`."""
    from yakkan.platform.api_client import send_signed

    with open_stack(stack_name) as stack:
        response = send_signed(stack, method, path, None if body is None else write_json(body))
    try:
        answer: dict[str, Any] = response.json()
    except Problem:
        sys.exit(f"yakkan: stack {stack_name}: the API answered {response.status}, and not in JSON")
    if response.status == 200:
        return answer
    if answer.get("code") in STATUS_AND_TITLE:
        raise Problem(answer["code"], answer["detail"], [FieldError(**each) for each in answer["errors"]])
    detail = answer.get("detail") or answer.get("message")
    sys.exit(f"yakkan: stack {stack_name}: the API answered {response.status}: {detail}")
