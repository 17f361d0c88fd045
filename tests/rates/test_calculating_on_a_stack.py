"""The calculators with `--stack`, on moto."""

import json
from datetime import UTC, datetime

import pytest

from infra.local import ROOT
from tests.support.in_process import yakkan
from yakkan.core.calendar import Month
from yakkan.platform.stack import Stack
from yakkan.rates.rate import Rate
from yakkan.rates.store.rates import StoredRates
from yakkan.terms.revisions import Published

EXAMPLES = {
    "price": "household.json",
    "eligibility": "eligibility.json",
    "late-interest": "late-interest.json",
    "adjustment": "adjustment.json",
    "contract": "contract-questions.jsonl",
    "estimate": "estimate.json",
    "compare": "comparison/household.json",
}


@pytest.fixture
def found(mocked_stack, monkeypatch):
    monkeypatch.setattr(Stack, "find", lambda _: mocked_stack)


def ask(command, *options):
    return yakkan(command, ROOT / "examples" / EXAMPLES[command], "--json", *options)


def test_a_stack_with_the_bundled_data_answers_as_the_files_do(found, loaded_stack):
    for command in EXAMPLES:
        assert ask(command, "--stack", "yakkan") == (0, ask(command).out, ""), command


@pytest.mark.parametrize("command", EXAMPLES)
def test_what_a_stack_lacks_is_not_taken_from_the_files(found, command):
    assert ask(command, "--stack", "yakkan").out != ask(command).out


def test_only_the_flag_uses_the_stacks_rates(found, loaded_stack, tmp_path, monkeypatch):
    rate = Rate("eneone-hokuriku.fuel", Month("2027-02"), -600, "made up")
    StoredRates(loaded_stack.table("RatesTable")).add(Published(rate, "operator", datetime.now(UTC)))
    request = {
        "terms": "eneone-hokuriku",
        "plan": "b",
        "contract": {"amperes": 30},
        "period": {"previous_reading": "2027-01-10", "reading": "2027-02-10"},
        "usage": {"kwh": 100},
    }
    file = tmp_path / "request.json"
    file.write_text(json.dumps(request))
    monkeypatch.setenv("YAKKAN_STACK", "yakkan")
    assert yakkan("price", file, "--json").rows()[0]["code"] == "rate_not_published"
    monkeypatch.setenv("YAKKAN_DATA", str(tmp_path / "not even a folder"))
    # 874.50 + 100 × (30.27 − 6.00 − 4.50) = 2,851.50, and a levy of 418.
    assert yakkan("price", file, "--json", "--stack", "yakkan").rows()[0]["total"] == 3269
    assert yakkan("price", file).code == 2  # The setting counts again.


@pytest.mark.parametrize("command", EXAMPLES)
@pytest.mark.parametrize(
    "options", [("--data", ROOT / "examples/adjustments", "--stack", "a"), ("--stack=",)]
)
def test_wrong_usage_exits_2(command, options):
    assert ask(command, *options).code == 2


def test_a_table_that_aws_refuses_ends_the_command_with_a_message(found, mocked_stack):
    mocked_stack.client("dynamodb").delete_table(TableName="TermsTable")
    ran = ask("price", "--stack", "yakkan")
    assert (ran.code, ran.out) == (1, "")
    assert ran.err.startswith("yakkan: stack yakkan: ")
