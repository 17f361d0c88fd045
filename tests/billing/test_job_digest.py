"""A job is known by a digest of some of its fields. Stored bills hold it, so it must never move."""

from hashlib import sha256

import pytest

from infra.soak.customers import job
from yakkan.billing.job import CONTENT_FIELDS, Job, content_of
from yakkan.core.fields import parse
from yakkan.core.problems import Problem

COVERED = {
    "supply_point": "0599000000000000000002",
    "request": job(1, 100)["request"],
    "name": "別の人",
    "customer_number": "A-1",
    "address": "見本町1",
    "extras": [{"kind": "fee", "amount": 330}],
    "carry_over": True,
}


def content(**fields):
    return content_of(parse(Job, job(1) | fields).document())


def test_the_fields_that_the_digest_covers_are_frozen():
    assert tuple(COVERED) == CONTENT_FIELDS


def test_each_field_of_a_job_is_either_covered_or_known_not_to_be():
    assert Job.model_fields.keys() - COVERED.keys() == {"format", "note", "correction", "meter", "accept"}


@pytest.mark.parametrize("name", COVERED)
def test_a_covered_field_makes_another_job(name):
    assert content(**{name: COVERED[name]}) != content()


def test_a_note_a_reason_or_a_stated_default_makes_the_same_job():
    assert content(note="メモ", correction="誤り", carry_over=False, extras=[]) == content()


def test_the_digest_is_of_sorted_json_and_passes_over_a_later_field():
    stored = {"supply_point": "05", "format": 1, "name": "A", "accept": ["wrong_area"]}
    assert content_of(stored) == sha256(b'{"name": "A", "supply_point": "05"}').hexdigest()[:24]


@pytest.mark.parametrize("version", ["1", True, 0, 2])
def test_a_format_is_a_number_that_this_release_knows(version):
    with pytest.raises(Problem, match="format: must be 1"):
        content(format=version)
