"""Loading terms and rates beside what a stack already holds."""

from datetime import UTC, datetime

import pytest

from yakkan.core.calendar import Month
from yakkan.core.problems import Problem
from yakkan.rates.files.folder import Folder
from yakkan.rates.rate import Rate
from yakkan.rates.store.loading import load_folder
from yakkan.rates.store.rates import StoredRates
from yakkan.rates.use_cases.loading import load, plan_load
from yakkan.terms.revisions import Published


@pytest.fixture
def load_levy(mocked_stack, tmp_path):
    """Loads rows of month, value and revision, and gives what became of each."""

    def run(publisher, *rows, **options):
        (tmp_path / "rates").mkdir(exist_ok=True)
        lines = ["series,month,value,revision,origin", *(f"levy,{row},a notice" for row in rows)]
        (tmp_path / "rates/levy.csv").write_text("\n".join(lines))
        return [step.outcome for step in load_folder(mocked_stack, Folder(tmp_path), publisher, **options)]

    return run


@pytest.fixture
def levy(mocked_stack):
    def current(month):
        rate = StoredRates(mocked_stack.table("RatesTable")).rate("levy", Month(month))
        return rate and rate.value

    return current


def test_loading_the_bundled_data_again_changes_nothing(loaded_stack):
    assert {step.outcome for step in load_folder(loaded_stack, Folder.bundled(), "bundled")} == {"unchanged"}


@pytest.mark.parametrize("revision", [1, 2])
def test_a_bundled_rate_never_displaces_the_operators_own(load_levy, levy, revision):
    load_levy("operator", "2030-05,1.00,1")
    assert load_levy("bundled", f"2030-05,2.00,{revision}", "2030-06,2.00,1") == ["kept", "added"]
    assert (levy("2030-05"), levy("2030-06")) == (100, 200)


@pytest.mark.parametrize("publisher", ["bundled", "operator"])
def test_a_correction_is_a_new_revision(load_levy, levy, publisher):
    load_levy("bundled", "2030-05,1.00,1")
    assert load_levy(publisher, "2030-05,2.00,2") == ["added"]
    assert levy("2030-05") == 200


@pytest.mark.parametrize("dry_run", [False, True])
def test_the_same_revision_with_other_content_is_a_conflict_and_nothing_is_written(load_levy, levy, dry_run):
    load_levy("bundled", "2030-05,1.00,1")
    with pytest.raises(Problem, match=r"levy 2030-05 revision 1 .* make yours revision 2") as refused:
        load_levy("operator", "2030-04,2.00,1", "2030-05,2.00,1", dry_run=dry_run)
    assert refused.value.code == "conflict"
    assert (levy("2030-04"), levy("2030-05")) == (None, 100)


def test_a_dry_run_writes_nothing(load_levy, levy):
    assert load_levy("operator", "2030-05,1.00,1", dry_run=True) == ["added"]
    assert levy("2030-05") is None


def test_a_revision_written_by_someone_else_during_the_load_stands(mocked_stack, levy):
    rates, now = StoredRates(mocked_stack.table("RatesTable")), datetime(2030, 5, 1, tzinfo=UTC)
    ours = Rate("levy", Month("2030-05"), 100, "a notice")
    steps = plan_load([ours], rates, "operator")
    rates.add(Published(ours._replace(value=200), "operator", now))
    with pytest.raises(Problem, match="other content"):
        load(steps, "operator", lambda: now)
    assert levy("2030-05") == 200


def test_a_folder_with_nothing_in_it_is_not_a_success(mocked_stack, tmp_path):
    (tmp_path / "terms").mkdir()
    with pytest.raises(Problem, match="nothing to load"):
        load_folder(mocked_stack, Folder(tmp_path), "operator")
