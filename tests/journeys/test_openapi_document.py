"""The committed OpenAPI document, and the page that shows it."""

import json
from collections import Counter

import pytest
import schemathesis
from pydantic import create_model

from infra.local.simulator import simulator
from infra.openapi import DOCUMENT
from infra.openapi.document import document_text
from infra.openapi.operations import answer_of
from infra.openapi.schemas import schemas_of
from infra.openapi.viewer import REFERENCE
from tests.support.browser import chromium
from tests.support.lambdas import FUNCTIONS
from yakkan.core.records import Record
from yakkan.platform.http.routing import Routes

COMMITTED = json.loads(DOCUMENT.read_bytes())
SCHEMAS = COMMITTED["components"]["schemas"]
ROUTES = {
    (method, path): route for path, each in COMMITTED["paths"].items() for method, route in each.items()
}


def test_it_is_current():
    assert json.loads(document_text()) == COMMITTED, "run `make openapi`, and read what changed"


def test_it_is_valid_openapi():
    schemathesis.openapi.from_dict(COMMITTED).validate()


def test_it_has_every_deployed_route():
    events = (each for function in FUNCTIONS.values() for each in function["Events"].values())
    routes = [each["Properties"] for each in events if each["Type"] == "Api"]
    assert set(ROUTES) == {(each["Method"], each["Path"]) for each in routes if each["Method"] != "options"}


def within(node):
    """Every object in a part of the document."""
    if isinstance(node, dict):
        yield node
    if isinstance(node, dict | list):
        for value in node.values() if isinstance(node, dict) else node:
            yield from within(value)


def reached_from(part):
    """The names of the schemas that this part of any route leads to."""
    names, waiting = set(), [route.get(part) for route in ROUTES.values()]
    while waiting:
        references = {each["$ref"].rpartition("/")[2] for each in within(waiting.pop()) if "$ref" in each}
        waiting += (SCHEMAS[name] for name in references & SCHEMAS.keys() - names)
        names |= references & SCHEMAS.keys()
    return names


def test_each_schema_and_operation_has_a_name_of_its_own():
    """Generated clients name their classes and functions after these."""
    names = [each["title"] for each in SCHEMAS.values()] + [each["operationId"] for each in ROUTES.values()]
    assert not [name for name, count in Counter(names).items() if count > 1]
    assert not [name for name, each in SCHEMAS.items() if name != each["title"] or not name.isalnum()]


def test_two_classes_with_one_name_cannot_be_documented():
    twins = [create_model("Change", __base__=Record, **{field: int}) for field in ("kw", "yen")]
    with pytest.raises(ValueError, match="Change"):
        schemas_of([], twins)


def test_every_schema_field_and_parameter_is_described():
    described = dict(SCHEMAS)
    for name, schema in SCHEMAS.items():
        for each in within(schema):
            described |= {f"{name}.{key}": field for key, field in each.get("properties", {}).items()}
    for (_, path), route in ROUTES.items():
        described |= {f"{path}: {each['name']}": each for each in route["parameters"]}
    missing = [name for name, each in described.items() if not each.get("description")]
    assert not missing, f"give a docstring or a description to {', '.join(missing)}"


def test_requests_are_closed_and_answers_are_open_to_new_fields():
    closed = {name for name, each in SCHEMAS.items() if each.get("additionalProperties", True) is not True}
    assert reached_from("requestBody") == closed
    assert reached_from("responses") == SCHEMAS.keys() - closed


def test_no_field_allows_just_anything():
    def is_loose(node):
        shaped = (
            node.keys() & {"properties", "patternProperties"}
            or node.get("additionalProperties", True) is not True
        )
        return node.keys() <= {"description"} or (node.get("type") == "object" and not shaped)

    assert not [
        f"{name}.{key}"
        for name, schema in SCHEMAS.items()
        for key, field in schema["properties"].items()
        if any(map(is_loose, within(field | {"default": None})))
    ]


def test_a_route_that_returns_no_record_cannot_be_documented():
    routes = Routes("partner")

    @routes.add("GET", "/loose", "Returns a dict")
    def get_loose(call, dependencies) -> dict[str, int]:
        return {}

    with pytest.raises(TypeError, match="GET /loose"):
        answer_of(routes[0])


@pytest.mark.parametrize("width", [375, 1280])
def test_the_page_shows_every_route_fits_the_screen_and_loads_nothing_from_outside(width):
    with simulator(None) as address, chromium() as browser:
        page, requested, errors = browser.new_page(viewport={"width": width, "height": 800}), [], []
        page.on("request", lambda request: requested.append(request.url))
        page.on("console", lambda said: said.type == "error" and errors.append(said.text))
        page.goto(address + REFERENCE)
        assert not errors, "`make install-dev` installs the viewer"
        page.locator(".opblock").first.wait_for()
        paths = page.eval_on_selector_all("[data-path]", "all => all.map(each => each.dataset.path)")
        assert sorted(paths) == sorted(path for _, path in ROUTES)
        assert page.evaluate("document.documentElement.scrollHeight") < 4000
        page.locator("[data-path='/v1/price']").click()
        page.get_by_text("due_date_clause").first.wait_for()
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert not errors
    assert all(url.startswith(address) for url in requested)
