"""The tutorial, and the commands that it uses. Expected values are model-labelled from the terms."""

import json
import re

import pytest

from tests.support.manual import Page
from tests.support.rules import ROOT, run

OWN = ROOT / "examples/own-terms"
FINISHED = (OWN / "terms/hokuriku-example.yaml").read_text(encoding="utf-8")
DRAFT = OWN / "drafts/hokuriku-example.2026-04.yaml"
TUTORIAL = Page(ROOT / "docs/tutorial.md")


def written(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def test_the_tutorial_writes_the_finished_file():
    assert "\n".join(TUTORIAL.fences("yaml")) == FINISHED[FINISHED.index("format: 1") :]


def test_a_broken_file_gets_the_tutorials_message_once_from_each_command(tmp_path):
    written(tmp_path / "my-terms/terms/hokuriku-example.yaml", FINISHED.replace("per: 10", "pre: 10"))
    folder, [message] = tmp_path / "my-terms", TUTORIAL.fences("text")
    for command in (
        ["terms", "check"],
        ["price", OWN / "requests.jsonl", "--data"],
        ["load", "--stack", "none"],
    ):
        done = run(*command, folder)
        assert (done.returncode, (done.stdout + done.stderr).count(message)) == (1, 1), done


def test_terms_whose_examples_fail_are_not_loaded(tmp_path):
    written(tmp_path / "terms/own.yaml", FINISHED.replace("7496", "7497"))
    done = run("load", tmp_path, "--stack", "none")
    assert (done.returncode, "total is 7,496, not 7,497 (-1)" in done.stderr) == (1, True)


def test_only_strict_fails_on_a_warning(tmp_path):
    file = written(tmp_path / "own.yaml", FINISHED + "summer:\n")
    assert run("terms", "check", file).returncode == 0
    done = run("terms", "check", file, "--strict", "--json")
    assert (done.returncode, json.loads(done.stdout)["field"]) == (1, "summer")


def test_new_overwrites_nothing(tmp_path):
    schema = written(tmp_path / "terms.schema.json", "mine")
    assert run("terms", "new", tmp_path / "own.yaml").returncode == 0
    assert "\nid: own " in (tmp_path / "own.yaml").read_text(encoding="utf-8")
    file = written(tmp_path / "own.yaml", "mine")
    assert run("terms", "new", file).returncode == 1
    assert (file.read_text(), schema.read_text()) == ("mine", "mine")


@pytest.mark.parametrize("name", ["約款", "eurus"])
def test_new_asks_for_an_id_of_ones_own(tmp_path, name):
    assert (run("terms", "new", tmp_path / name).returncode, list(tmp_path.iterdir())) == (2, [])


def impact(new, customers=OWN / "customers.csv"):
    done = run("terms", "impact", new, customers, "--data", OWN, "--json")
    return done.returncode, [json.loads(line) for line in done.stdout.splitlines()]


def test_a_future_revision_is_tried_on_past_readings():
    status, rows = impact(DRAFT)
    # 27.50 more for each 10 A, and 1 less for each kWh over 120.
    assert (status, [row["change"] for row in rows]) == (0, [55, -27, -335, 110])
    assert (rows[1]["before"], rows[1]["lines"]["base"]) == (7519, "82.50")
    text = run("terms", "impact", DRAFT, OWN / "customers.csv", "--data", OWN, "--top", "1").stdout
    assert re.search(r"\(all\) +2 +2 +0 .* -197", text)
    assert ("別荘" in text, "単身" in text) == (True, False)


def test_a_changed_formula_is_worked_afresh_or_not_compared(tmp_path):
    new = written(tmp_path / "new.yaml", FINISHED.replace("79800", "39400") + "revision: 2\n")
    requests = [json.loads(line) for line in (OWN / "requests.jsonl").read_text().splitlines()]
    requests[0]["unit_prices"] = {"fuel": "-6.67"}
    requests[2]["terms"] = "eurus"
    jobs = "".join(json.dumps({"supply_point": "05" + "0" * 20, "request": each}) + "\n" for each in requests)
    status, (with_prices, without) = impact(new, written(tmp_path / "jobs.jsonl", jobs))
    assert (status, with_prices["lines"]["fuel"]) == (1, "1534.10")  # From 230 × −6.67 to nothing.
    assert "change how fuel is worked out" in without["problem"]["detail"]


def test_customers_of_a_dropped_plan_are_named(tmp_path):
    status, rows = impact(written(tmp_path / "new.yaml", FINISHED.replace("\n  b:\n", "\n  c:\n")))
    assert (status, len(rows)) == (1, 4)
    assert rows[0]["problem"]["detail"].startswith("under the new terms: plan:")


def test_a_first_version_has_nothing_to_be_compared_with():
    done = run("terms", "impact", OWN / "terms/hokuriku-example.yaml", OWN / "customers.csv")
    assert (done.returncode, "--against" in done.stderr) == (1, True)


def test_a_revision_is_tried_on_a_file_that_names_the_plan_as_billing_accepts_it(tmp_path):
    by_name = (OWN / "customers.csv").read_text("utf-8").replace(",b,", ",従量電灯B,")
    assert impact(DRAFT, written(tmp_path / "named.csv", by_name)) == impact(DRAFT)
