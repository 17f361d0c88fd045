"""Shorthand for testing the rules beyond pricing. Expected values are model-labelled from the terms."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from yakkan.core.problems import Problem
from yakkan.rates.files.folder import Folder

ROOT = Path(__file__).parents[2]
BUNDLED = Folder.bundled()
ENEONE, TELEMARKER, WAKAYAMA, QENEST, EURUS = (
    "eneone-hokuriku",
    "telemarker-chubu",
    "wakayama",
    "qenest",
    "eurus",
)

PRICES_ONLY = """
format: 1
id: small
retailer: 例
title: 例
effective: 2020-01-01
areas: [tokyo]
rounding: {clause: "1"}
changes: {clause: "2", within_period: false}
levy: {clause: "3"}
payment: {clause: "4", rolls: false}
plans:
  flat: {name: 例, clause: "5", charges: [{kind: tiers, clause: "5", tiers: [{price: 30}]}]}
"""

# Each command is served at /v1/<command>.
EXAMPLES = {
    "eligibility": ["eligibility.json"],
    "late-interest": ["late-interest.json", "part-payments.json"],
    "contract": ["contract-questions.jsonl"],
    "estimate": ["estimate.json"],
}


def refused(ask, *arguments, **options):
    """The problem's code and its first field."""
    with pytest.raises(Problem) as refusal:
        ask(*arguments, **options)
    return refusal.value.code, refusal.value.errors[0].field


def folder_with(tmp_path, text):
    (tmp_path / "terms").mkdir()
    (tmp_path / "terms/own.yaml").write_text(text, encoding="utf-8")
    return Folder(tmp_path)


def edited(tmp_path, terms, old, new):
    text = (ROOT / f"shared/yakkan/data/terms/{terms}.yaml").read_text(encoding="utf-8")
    assert old in text
    return folder_with(tmp_path, text.replace(old, new))


def run(*arguments, data=None):
    command = [Path(sys.executable).with_name("yakkan"), *arguments]
    return subprocess.run(command, input=data, capture_output=True, encoding="utf-8", cwd=ROOT)


def example_bodies(command):
    """The examples' requests, a line each, and then two that are refused."""
    bodies = []
    for name in EXAMPLES[command]:
        text = (ROOT / "examples" / name).read_text(encoding="utf-8")
        bodies += text.splitlines() if name.endswith("l") else [json.dumps(json.loads(text))]
    return [*bodies, json.dumps(json.loads(bodies[0]) | {"terms": "nobody"}), "{}"]
