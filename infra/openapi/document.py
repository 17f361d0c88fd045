"""Puts the document together."""

import json
import re
from collections.abc import Iterator, Mapping
from importlib.metadata import version
from typing import Annotated, Any

from pydantic import Field

from infra.openapi.answers.values import Problem
from infra.openapi.examples import example_answers, example_problems
from infra.openapi.operations import PATH_VALUES, Operation, operations
from infra.openapi.schemas import schema_of, schemas_of
from yakkan.billing.job import SupplyPoint
from yakkan.core.fields import Name, YearMonth
from yakkan.platform.http.handler import CORRELATION_HEADER, PROBLEM_JSON

_DESCRIPTION = (
    "Japanese electricity supply terms as data, billed exactly to the yen.\n\n"
    "Whole yen, days and rounded kWh are integers, and other amounts are decimal strings. A request may give"
    " a quantity as a number or a string, and both are read exactly. Dates are days in Japan.\n\n"
    "An unknown field in a request is refused. An answer has just the fields given here, but a later release"
    " may add more, so a client must ignore those it does not know."
)
_SERVER = {
    "url": "https://{api}.execute-api.{region}.amazonaws.com/live",
    "description": "The stack's `ApiUrl` output.",
    "variables": {"api": {"default": "example"}, "region": {"default": "ap-northeast-1"}},
}
_TAGS = {
    "partner": "Calculations and public rates, with a partner's key.",
    "operator": "Whatever writes, or reads a customer's bill, with an IAM signature.",
}
_SECURITY = {
    "partner": {"type": "apiKey", "in": "header", "name": "x-api-key"},
    "operator": {
        "type": "apiKey",
        "in": "header",
        "name": "Authorization",
        "description": "AWS Signature Version 4, for the service `execute-api`.",
        "x-amazon-apigateway-authtype": "awsSigv4",
    },
}
_PATH_TYPES = {
    "terms": Name,
    "month": YearMonth,
    "run": Annotated[str, Field(min_length=1, description="A run's id, or `latest`.")],
    "supply_point": SupplyPoint,
    "number": Annotated[int, Field(ge=1, description="As the supply point's list of bills gives it.")],
}
_ANY_ROUTES_PROBLEMS = ("forbidden", "too_many_requests", "internal_error")
_HEADERS = {CORRELATION_HEADER: {"$ref": f"#/components/headers/{CORRELATION_HEADER}"}}
_CORRELATION = {
    "description": "Finds the request in the logs. What API Gateway refuses by itself has none.",
    "schema": {"type": "string"},
}


def document_text() -> str:
    return json.dumps(_document(), ensure_ascii=False, indent=1) + "\n"


def _document() -> dict[str, Any]:
    every = operations()
    shapes = (shape for route, shown in every for shape in (route.body, shown.answer) if shape)
    references, schemas = schemas_of([*shapes, Problem])
    answers, problems = example_answers(every), example_problems()
    paths: dict[str, dict[str, Any]] = {}
    for operation in every:
        route = operation.route
        described = _operation(operation, references, answers[route.name])
        codes = (*route.problems, *_ANY_ROUTES_PROBLEMS)
        described["responses"] |= _refusals([problems[code] for code in codes], references[Problem])
        paths.setdefault(route.path, {})[route.method.lower()] = described
    return {
        "openapi": "3.1.0",
        "info": {"title": "yakkan", "version": version("yakkan"), "description": _DESCRIPTION},
        "servers": [_SERVER],
        "tags": [{"name": name, "description": text} for name, text in _TAGS.items()],
        "paths": paths,
        "components": {
            "securitySchemes": _SECURITY,
            "headers": {CORRELATION_HEADER: _CORRELATION},
            "examples": {code: {"value": problem} for code, problem in problems.items()},
            "schemas": schemas,
        },
    }


def _operation(operation: Operation, references: Mapping[type, Any], answer: Any) -> dict[str, Any]:
    route, shown = operation
    described: dict[str, Any] = {
        "operationId": route.respond.__name__,
        "summary": route.summary,
        "tags": [route.access],
        "security": [{route.access: []}],
        "parameters": list(_parameters(operation)),
    }
    if route.query and route.query.__doc__:
        described["description"] = route.query.__doc__
    if route.body:
        body = {"schema": references[route.body], "example": shown.body}
        described["requestBody"] = {"required": True, "content": {"application/json": body}}
    text = {"schema": {"type": "string"}}
    content = (
        {"application/json": {"schema": references[shown.answer], "example": answer}}
        if shown.answer
        else {"text/html": text, "text/csv": text | {"example": answer}}
    )
    described["responses"] = {"200": {"description": "The answer", "headers": _HEADERS, "content": content}}
    return described


def _parameters(operation: Operation) -> Iterator[dict[str, Any]]:
    route, shown = operation
    for name in re.findall(r"{(\w+)}", route.path):
        schema = schema_of(_PATH_TYPES[name])
        yield {"name": name, "in": "path", "required": True, "schema": schema, "example": PATH_VALUES[name]}
    for name, schema in (schema_of(route.query)["properties"] if route.query else {}).items():
        if "anyOf" in schema:  # A query has no null: the parameter is left out.
            schema |= schema.pop("anyOf")[0]
            del schema["default"]
        example = {"example": shown.query[name]} if name in shown.query else {}
        yield {"name": name, "in": "query", "schema": schema, **example}


def _refusals(problems: list[Any], reference: Any) -> dict[str, Any]:
    responses = {}
    for status in sorted({problem["status"] for problem in problems}):
        titles = {problem["code"]: problem["title"] for problem in problems if problem["status"] == status}
        narrowed = {"properties": {"status": {"const": status}, "code": {"enum": list(titles)}}}
        content = {
            "schema": {"allOf": [reference, narrowed]},
            "examples": {code: {"$ref": f"#/components/examples/{code}"} for code in titles},
        }
        responses[str(status)] = {
            "description": ". ".join(titles.values()),
            "headers": _HEADERS,
            "content": {PROBLEM_JSON: content},
        }
    return responses
