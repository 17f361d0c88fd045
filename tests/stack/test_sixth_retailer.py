"""A retailer of the operator's own goes into the running stack as data."""

import json
import shutil

from infra.local.stack import wait_for
from tests.support.rules import ROOT

OWN = ROOT / "examples/own-terms"


def test_own_terms_and_rates_are_loaded_revised_and_priced(local, operator, tmp_path):
    shutil.copytree(OWN / "terms", tmp_path / "terms")
    assert "added terms hokuriku-example 2024-12-01 revision 1" in operator("load", tmp_path).stdout
    shutil.copy(OWN / "drafts/hokuriku-example.2026-04.yaml", tmp_path / "terms")
    (tmp_path / "rates").mkdir()
    (tmp_path / "rates/fuel.csv").write_text(
        "series,month,value,origin\nhokuriku-example.fuel,2027-04,-7,made up\n"
    )
    assert "added terms hokuriku-example 2026-04-01 revision 1" in operator("load", tmp_path).stdout

    earlier = (OWN / "requests.jsonl").read_text().splitlines()
    april = json.loads(earlier[0]) | {"period": {"previous_reading": "2027-03-10", "reading": "2027-04-10"}}

    def total(body):
        return local.as_partner("POST", "/v1/price", body).json().get("total")

    # 990 + 120 × 30.86 + 110 × 33.75 − 230 × 7 = 6,795.70, and a levy of 230 × 4.18.
    assert wait_for(lambda: total(json.dumps(april)), "the cache to expire") == 6795 + 961
    assert [total(body) for body in earlier] == [7701, 7496, 7519]

    draft = tmp_path / "terms/hokuriku-example.2026-04.yaml"
    draft.write_text(draft.read_text(encoding="utf-8").replace("330.00", "340.00"), encoding="utf-8")
    assert "make yours revision 2" in operator("load", tmp_path).stderr
