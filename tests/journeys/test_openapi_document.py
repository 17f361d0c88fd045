"""The committed OpenAPI document, and the page that shows it."""

import json

import schemathesis

from infra.local.simulator import REFERENCE, simulator
from infra.openapi import DOCUMENT
from infra.openapi.document import document_text
from tests.support.browser import chromium
from tests.support.lambdas import FUNCTIONS
from yakkan.platform.api_client import send

COMMITTED = json.loads(DOCUMENT.read_bytes())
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


def test_no_schema_allows_just_anything():
    def open_objects(node, path):
        if isinstance(node, dict):
            closed = node.get("additionalProperties", True) is not True or "patternProperties" in node
            if not node or (node.get("type") == "object" and not closed):
                yield path
            for key, value in node.items():
                yield from open_objects(value, f"{path}/{key}")
        elif isinstance(node, list):
            for value in node:
                yield from open_objects(value, path)

    assert not list(open_objects(COMMITTED["components"]["schemas"], ""))


def test_the_page_shows_every_route_fits_a_phone_and_loads_nothing_else():
    with simulator(None) as address, chromium() as browser:
        page, requested = browser.new_page(viewport={"width": 375, "height": 700}), []
        page.on("request", lambda request: requested.append(request.url))
        page.goto(address + REFERENCE)
        headings = page.locator("h3").all_inner_texts()
        links = page.eval_on_selector_all("a[href^='#']", "all => all.map(link => link.hash.slice(1))")
        targets = page.eval_on_selector_all("[id]", "all => all.map(each => each.id)")
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        assert send("GET", f"{address}openapi.json").json()["paths"].keys() == COMMITTED["paths"].keys()
    assert {f"{method.upper()} {path}" for method, path in ROUTES} <= set(headings)
    assert set(links) <= set(targets)
    assert requested == [address + REFERENCE]
