"""A kind of charge is one class and one function, and nothing else has to know it."""

import ast
from collections.abc import Sequence
from pathlib import Path
from typing import get_type_hints

import pytest

import yakkan
from yakkan.pricing.charges import FUNCTIONS
from yakkan.pricing.part import Part
from yakkan.terms.charges import KINDS

SOURCE = Path(yakkan.__file__).parent


@pytest.mark.parametrize("name", KINDS)
def test_a_kind_has_a_function_of_its_name_in_the_module_of_the_same_name(name):
    kind = KINDS[name]
    function = FUNCTIONS[kind]
    assert (function.__module__, function.__name__) == (kind.__module__.replace(".terms.", ".pricing."), name)


@pytest.mark.parametrize("name", KINDS)
def test_a_function_takes_all_the_parts_only_if_its_kind_is_once_a_bill(name):
    kind = KINDS[name]
    rule, subject, *_ = get_type_hints(FUNCTIONS[kind]).values()
    assert (rule, subject) == (kind, Sequence[Part] if kind.once_a_bill else Part)


def test_no_kind_is_imported_outside_the_two_packages():
    classes = {kind.__name__ for kind in KINDS.values()}
    found = [
        (str(file.relative_to(SOURCE)), imported.name)
        for file in SOURCE.rglob("*.py")
        if file.parent not in (SOURCE / "terms/charges", SOURCE / "pricing/charges")
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("yakkan.terms.charges")
        for imported in node.names
        if imported.name in classes
    ]
    assert found == []
