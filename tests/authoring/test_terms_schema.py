import json
import re

import jsonschema_rs
import pytest
import yaml

from infra.terms_reference import generated
from tests.support.rules import ROOT
from yakkan.authoring.files.starter import TEMPLATE

VALIDATOR = jsonschema_rs.validator_for(
    json.loads((ROOT / "docs/terms.schema.json").read_text(encoding="utf-8")), validate_formats=True
)
FILES = [TEMPLATE, *ROOT.glob("shared/yakkan/data/terms/*"), *ROOT.glob("examples/*/[td]*s/*.yaml")]


class Editor(yaml.SafeLoader):
    """YAML 1.2, as language servers read it: numbers are numbers, and dates and `off` are text."""

    yaml_implicit_resolvers = {}  # noqa: RUF012


for tag, pattern in {
    "bool": "true|false",
    "null": "null|~|",
    "int": "-?[0-9]+",
    "float": r"-?[0-9]*\.[0-9]+",
    "merge": "<<",
}.items():
    Editor.add_implicit_resolver(f"tag:yaml.org,2002:{tag}", re.compile(f"^(?:{pattern})$"), None)


def complaints(text):
    return [error.message for error in VALIDATOR.iter_errors(json.loads(json.dumps(yaml.load(text, Editor))))]


def test_the_schema_and_the_page_of_keys_are_current():
    stale = [path.name for path, text in generated().items() if path.read_text(encoding="utf-8") != text]
    assert not stale, "run: python -m infra.terms_reference"


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_an_editor_accepts_our_files(path):
    assert complaints(path.read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("no_use:", "nouse:"),
        ("kind: tiers", "kind: tier"),
        ("levy: {clause: 別表1}", "levy: {}"),
        ("price: 30.00", "price: cheap"),
        ("effective: 2025-04-01", "effective: April"),
        ("  b: #", "  B: #"),
        ("expect:", "expected:"),
    ],
)
def test_an_editor_marks_a_slip(old, new):
    assert complaints(TEMPLATE.read_text(encoding="utf-8").replace(old, new))
