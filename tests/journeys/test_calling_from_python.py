"""`import yakkan`, as a program of someone else's uses it."""

import doctest
import json
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from datetime import date
from decimal import Decimal
from types import MappingProxyType

import pytest

import yakkan
from infra.local import ROOT
from tests.support import in_process
from tests.support.manual import Page

REQUEST = {
    "terms": "eneone-hokuriku",
    "plan": "b",
    "contract": {"amperes": 30, "options": []},
    "period": {"previous_reading": "2040-04-10", "reading": "2040-05-12"},
    "usage": {"kwh": 100},
    "unit_prices": {"fuel": 0, "subsidy": 0},
}


def with_levy(levy):
    return REQUEST | {"unit_prices": REQUEST["unit_prices"] | {"levy": levy}}


def state_levy(folder, levy):
    (folder / "rates").mkdir(exist_ok=True)
    file = folder / "rates/levy.csv"
    file.write_text(f"series,month,value,origin\nlevy,2040-05,{levy},made up\n")
    return file


def code_of(*arguments):
    with pytest.raises(yakkan.Problem) as caught:
        yakkan.price(*arguments)
    return caught.value.code


def test_the_manuals_examples_print_what_it_shows(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    text = "\n".join(Page(ROOT / "docs/python.md").fences("pycon"))
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0))
    assert (result.failed, result.attempted) == (0, text.count(">>> "))
    assert all(f"yakkan.{name}" in text for name in yakkan.__all__)


@pytest.mark.parametrize(
    ("function", "command", "example"),
    [
        ("price", "price", "factory-with-backup.json"),
        ("check_eligibility", "eligibility", "eligibility.json"),
        ("late_interest", "late-interest", "part-payments.json"),
        ("adjustment", "adjustment", "adjustment.json"),
        ("compare", "compare", "comparison/household.json"),
    ],
)
def test_a_function_answers_as_its_command_does_and_leaves_the_request_alone(function, command, example):
    file = ROOT / "examples" / example
    request = json.loads(file.read_bytes())
    before = deepcopy(request)
    result = getattr(yakkan, function)(request)
    [printed] = in_process.yakkan(command, file, "--json").rows()
    assert result.document() == printed
    assert not [name for name in printed if not hasattr(result, name)]
    assert request == before
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize("levy", [4.35, Decimal("4.35"), "4.35"])
def test_a_number_is_read_as_it_is_written(levy):
    """The nearest float to 4.35 is a little less, and would cut the levy to 434 yen."""
    assert yakkan.price(with_levy(levy)).levy == 435


def test_dates_tuples_and_any_mapping_are_taken():
    period = MappingProxyType({"previous_reading": date(2040, 4, 10), "reading": date(2040, 5, 12)})
    request = with_levy(4) | {"period": period, "contract": {"amperes": 30.0, "options": ()}}
    assert yakkan.price(MappingProxyType(request)) == yakkan.price(with_levy(4))


@pytest.mark.parametrize("kwh", [float("nan"), float("inf"), 1e300, True, b"1", object(), {1: 2}])
def test_what_is_no_quantity_is_a_problem_that_names_the_field(kwh):
    with pytest.raises(yakkan.Problem) as caught:
        yakkan.price(REQUEST | {"usage": {"kwh": kwh}})
    problem = pickle.loads(pickle.dumps(caught.value))
    assert (problem.code, [error.field for error in problem.errors]) == ("invalid_request", ["usage.kwh"])


def test_what_is_no_request_or_no_data_folder_is_a_problem(tmp_path):
    endless = {}
    endless["usage"] = endless
    assert {code_of(each) for each in (None, "{}", [], {1: 2}, endless)} == {"invalid_request"}
    assert code_of(REQUEST, tmp_path / "absent") == "invalid_request"


def test_an_edit_to_the_data_folder_is_seen_at_once(tmp_path):
    for yen in (3, 4, 5, 3):
        os.utime(state_levy(tmp_path, f"{yen}.00"), ns=(0, 0))
        assert yakkan.price(REQUEST, tmp_path).levy == yakkan.price(REQUEST, str(tmp_path)).levy == yen * 100
    file = state_levy(tmp_path, "four")
    assert code_of(REQUEST, tmp_path) == "invalid_request"
    file.unlink()
    assert code_of(REQUEST, tmp_path) == "rate_not_published"


def test_threads_read_an_unchanged_folder_once(tmp_path, monkeypatch):
    from yakkan import library

    opened, folder = [], library.Folder
    monkeypatch.setattr(library, "_SETTLING_NS", 0)
    monkeypatch.setattr(
        folder, "rate_paths", lambda self, paths=folder.rate_paths: opened.append(self) or paths(self)
    )
    state_levy(tmp_path, "4.00")
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: yakkan.price(REQUEST, tmp_path).levy, range(20))) == {400}
    assert [each.path for each in opened].count(tmp_path) == 1


def test_importing_loads_nothing_and_a_call_needs_no_aws_or_command_line():
    script = f"""
import gc, sys
before, thresholds = set(sys.modules), gc.get_threshold()
import yakkan
assert set(sys.modules) - before == {{"yakkan"}}
assert yakkan.price({with_levy(4)!r}).levy == 400
assert not set(sys.modules) & {{"typer", "rich", "boto3", "botocore", "aws_lambda_powertools"}}
assert gc.isenabled() and gc.get_threshold() == thresholds
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
