"""Bundled terms are corrected by adding a revision, and the released ones stay."""

from datetime import UTC, datetime

import pytest

from tests.support.rules import BUNDLED
from yakkan.rates.files import folder
from yakkan.rates.use_cases.loading import load, plan_load
from yakkan.terms.files.reader import read_terms_file
from yakkan.terms.store.terms import StoredTerms


@pytest.mark.parametrize("path", BUNDLED.terms_paths(), ids=lambda path: path.name)
def test_a_file_is_named_after_its_id_and_revision(path):
    terms, (version, _, revision) = read_terms_file(path), path.stem.partition(".r")
    assert (version.partition(".")[0], int(revision or 1)) == (terms.id, terms.revision)


@pytest.mark.parametrize("terms_id", BUNDLED.ids())
def test_only_the_latest_revision_is_read_and_every_one_is_held(monkeypatch, terms_id):
    read = []
    monkeypatch.setattr(folder, "read_terms_file", lambda path: read.append(path) or read_terms_file(path))
    [latest] = folder.Folder(BUNDLED.path).versions(terms_id)
    held = [terms.revision for terms in BUNDLED.all_terms() if terms.id == terms_id]
    assert (len(read), held) == (1, list(range(1, latest.revision + 1)))


def test_a_stack_with_the_first_revisions_takes_the_later_ones(mocked_stack):
    def loaded(terms):
        steps = plan_load(terms, StoredTerms(mocked_stack.table("TermsTable")), "bundled")
        load(steps, "bundled", lambda: datetime.now(UTC))
        return {(step.content.revision == 1, step.outcome) for step in steps}

    loaded([terms for terms in BUNDLED.all_terms() if terms.revision == 1])
    assert loaded(BUNDLED.all_terms()) == {(True, "unchanged"), (False, "added")}
