"""How a command calls an operator route."""

import sys
from typing import Any

from yakkan.apps.cli.stack_option import open_stack
from yakkan.core.fields import ModelT
from yakkan.core.messages import message, verbatim
from yakkan.core.problems import STATUS_AND_TITLE, FieldError, Problem
from yakkan.platform.json_text import write_json


def ask(stack_name: str, method: str, path: str, result: type[ModelT], body: object = None) -> ModelT:
    """Calls a route, and gives its answer as a `result`. Its refusal is raised as the same `Problem`."""
    from yakkan.platform.api_client import send_signed

    with open_stack(stack_name) as stack:
        response = send_signed(stack, method, path, None if body is None else write_json(body))
    try:
        answer: dict[str, Any] = response.json()
    except Problem:
        sys.exit(
            message(
                "yakkan: stack {stack}: the API answered {status}, and not in JSON",
                stack=stack_name,
                status=response.status,
            )
        )
    if response.status == 200:
        return result.model_validate(answer)
    if answer.get("code") in STATUS_AND_TITLE:
        errors = [FieldError(each["field"], verbatim(each["detail"])) for each in answer["errors"]]
        raise Problem(answer["code"], verbatim(answer["detail"]), errors)
    detail = answer.get("detail") or answer.get("message")
    sys.exit(
        message(
            "yakkan: stack {stack}: the API answered {status}: {detail}",
            stack=stack_name,
            status=response.status,
            detail=detail,
        )
    )
