"""`yakkan price` on a file of requests."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from yakkan.platform.json_text import MAX_REQUEST_BYTES

PRETTY = (Path(__file__).parents[2] / "examples/household.json").read_text()
LINE = json.dumps(json.loads(PRETTY))
TOTAL = 9613  # 874.50 + 11,703.50 − 350 × (7.95 + 4.50), cut to the yen, + 1,393


def run(*arguments, data=b"", **environment):
    command = [Path(sys.executable).with_name("yakkan"), *arguments]
    return subprocess.run(command, input=data, capture_output=True, env=os.environ | environment)


def outcomes(data):
    done = run("price", "--json", "-", data=data if isinstance(data, bytes) else data.encode())
    answers = [json.loads(line) for line in done.stdout.splitlines()]
    assert (done.stderr, done.returncode) == (b"", int(any("code" in answer for answer in answers)))
    return [answer.get("total") or answer["code"] for answer in answers]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_one_request_over_several_lines(encoding):
    assert outcomes(PRETTY.replace("\n", "\r\n").encode(encoding)) == [TOTAL]


def test_every_line_gets_its_answer_in_order():
    bad = ["{", "[]", '{"a": 1, "a": 2}', '{"a": NaN}', "[" * 100_000, '{"a": 1e99999999999999999999}']
    huge = " " * MAX_REQUEST_BYTES + LINE
    lines = [*bad, "", LINE, LINE + huge, LINE]
    assert outcomes("\n".join(lines)) == [*["invalid_request"] * len(bad), TOTAL, "too_large", TOTAL]


def test_a_long_file_is_answered_in_order_whichever_step_refuses_a_line(tmp_path):
    unknown = json.dumps(json.loads(LINE) | {"terms": "nobody"})
    (file := tmp_path / "requests.jsonl").write_text("\n".join([LINE, "{", LINE, "{}", unknown] * 30))
    done = run("price", "--json", file)
    answers = [json.loads(line) for line in done.stdout.splitlines()]
    assert [each.get("total") for each in answers] == [TOTAL, None, TOTAL, None, None] * 30
    assert (done.returncode, done.stdout) == (1, run("price", "--json", "-", data=file.read_bytes()).stdout)


@pytest.mark.parametrize("data", ["", "\n", PRETTY[:-5], b"\xff\x00\x81"])
def test_a_broken_document_is_one_refusal(data):
    assert outcomes(data) == ["invalid_request"]


def test_a_person_gets_the_bill_in_japanese_whatever_the_locale():
    done = run("price", "-", data=f"{LINE}\n{{}}".encode(), PYTHONIOENCODING="ascii")
    assert "120 kWh × 30.27" in done.stdout.decode()
    assert "9,613" in done.stdout.decode()
    assert done.stderr.decode().startswith("yakkan: request at line 2: invalid_request: terms: is required")


@pytest.mark.parametrize(
    "arguments", [["price"], ["price", "missing.json"], ["price", "--jsn", "-"], ["prise"]]
)
def test_wrong_usage_exits_2(arguments):
    assert run(*arguments).returncode == 2


def test_the_engine_names_no_retailer():
    source = Path(__file__).parents[2] / "shared/yakkan"
    ids = [path.stem.split("-")[0] for path in (source / "data/terms").glob("*.yaml")]
    code = [path for layer in ("domain", "application") for path in (source / layer).rglob("*.py")]
    assert ids
    assert [path.name for path in code if any(each in path.read_text("utf-8").lower() for each in ids)] == []
