"""`yakkan terms`, and the clause tables that it prints for the docs."""

import json

import pytest

from tests.support.rules import BUNDLED, PRICES_ONLY, ROOT, folder_with, run
from yakkan.authoring.clause_table import clause_table


def cited(document):
    """Every clause and reading anywhere in a dumped terms file."""
    pairs = document.items() if isinstance(document, dict) else enumerate(document)
    for key, value in pairs:
        if isinstance(value, dict | list):
            yield from cited(value)
        elif isinstance(value, str) and str(key).endswith(("clause", "reading")):
            yield value


@pytest.mark.parametrize("terms", BUNDLED.ids())
def test_the_page_is_current(terms):
    page = f"docs/terms/{terms}.md"
    is_current = (ROOT / page).read_text(encoding="utf-8") == clause_table(BUNDLED.versions(terms)[-1])
    assert is_current, f"run: yakkan terms clauses {terms} > {page}"


@pytest.mark.parametrize("terms", BUNDLED.ids())
def test_the_table_leaves_out_no_clause_or_reading(terms):
    version = BUNDLED.versions(terms)[-1]
    table = clause_table(version)
    assert [text for text in cited(version.model_dump(mode="json")) if text not in table] == []


def test_own_terms_are_listed_and_tabled(tmp_path):
    folder_with(tmp_path, PRICES_ONLY)
    listed = json.loads(run("terms", "list", "--json", "--data", tmp_path).stdout)
    assert [each["id"] for each in listed["terms"]] == sorted([*BUNDLED.ids(), "small"])
    assert "tiers: (price: 30.00)" in run("terms", "clauses", "small", "--data", tmp_path).stdout


def test_plans_are_listed_with_their_sizes():
    assert "amperes 30/40/50/60" in run("terms", "plans", "eneone-hokuriku").stdout


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        (["nobody"], 1, "is not known"),
        (["eurus", "--on", "2023-09-30"], 1, "no_terms_in_force"),
        (["eurus", "--on", "x"], 2, "date"),
    ],
)
def test_refusals(arguments, status, said):
    done = run("terms", "clauses", *arguments)
    assert (done.returncode, said in done.stderr) == (status, True)
