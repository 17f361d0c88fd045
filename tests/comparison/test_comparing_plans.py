"""`yakkan compare` and `POST /v1/compare`."""

import json

from tests.support.lambdas import call, cold_start
from tests.support.rules import ROOT, run

EXAMPLES = ROOT / "examples/comparison"
FACTORY_FILE = "examples/usage/made-up-factory.csv"


def test_the_route_answers_as_the_command_does(loaded_stack):
    bodies = [
        json.dumps(json.loads((EXAMPLES / name).read_bytes()) | {"on": "2026-05-01"})
        for name in ("household.json", "unpublished.json", "made-up-offers.json")
    ]
    printed = run("compare", "--json", "-", data="\n".join(bodies))
    handler = cold_start("comparison")
    responses = [call(handler, "POST", "/v1/compare", body) for body in bodies]
    assert [each.text for each in responses] == printed.stdout.splitlines()
    assert [each.status for each in responses] == [200, 200, 400]
    assert printed.returncode == 1


def test_an_answer_too_large_for_lambda_is_refused_with_the_remedy(loaded_stack):
    tiers = [*({"up_to": step, "price": 20} for step in range(1, 20)), {"price": 20}]
    request = {
        "site": {"area": "tokyo", "amperes": 30},
        "usage": {"months": [{"month": f"{2026 + n // 12}-{n % 12 + 1:02}", "kwh": 300} for n in range(36)]},
        "offers": [{"terms": "qenest", "plan": "kt", "prices": {"base": 1, "tiers": tiers}}] * 50,
        "assume": {"unit_prices": {"levy": 4, "subsidy": 1}},
    }
    handler = cold_start("comparison")
    refusal = call(handler, "POST", "/v1/compare", request | {"itemised": 50})
    assert (refusal.status, refusal.json()["errors"][0]["field"]) == (413, "itemised")
    assert call(handler, "POST", "/v1/compare", request).status == 200


def test_a_usage_file_gives_the_bills_that_pricing_it_gives():
    request = json.loads((EXAMPLES / "made-up-offers.json").read_bytes())
    offer = request["offers"][0]
    contract = {"area": "hokkaido", "prices": offer["prices"], "demand_history": []}
    alone = {key: offer[key] for key in ("terms", "plan", "unit_prices")}
    alone |= {"contract": contract, "usage": {"power_factor": 98}}
    options = ("--json", "-", "--usage", FACTORY_FILE, "--reading-day", "10")
    bills = [json.loads(line) for line in run("price", *options, data=json.dumps(alone)).stdout.splitlines()]
    ranking = json.loads(run("compare", *options, data=json.dumps(request)).stdout)["ranking"]
    [plan] = [each for each in ranking if each["label"] == offer["label"]]
    assert len(bills) == 2
    assert [month["bill"] for month in plan["months"]] == bills


def test_a_gap_in_a_usage_file_is_refused_with_its_date(tmp_path):
    lines = (ROOT / FACTORY_FILE).read_bytes().splitlines(keepends=True)
    del lines[4 + 9]
    (tmp_path / "gap.csv").write_bytes(b"".join(lines))
    result = run("compare", EXAMPLES / "made-up-offers.json", "--usage", tmp_path / "gap.csv")
    assert (result.returncode, result.stdout) == (1, "")
    assert "incomplete_usage" in result.stderr
    assert "2025-06-10" in result.stderr


def test_a_person_reads_the_ranking_the_assumptions_and_the_reasons():
    text = run("compare", EXAMPLES / "unpublished.json").stdout
    # 341.01 + 105 × 20.31 + 140 × 25.71 − 260 × 4.50 = 4902.96, and a levy of 1086.
    assert "5,988" in text
    assert "2027年4月の国の支援による値引き単価は未登録のため、値引きはないものと仮定しました。" in text
    assert "北陸エリア限定のため、関西エリアは対象外です。（1(2)）" in text


def test_an_option_of_usage_files_needs_one():
    assert run("compare", EXAMPLES / "household.json", "--sheet", "A").returncode == 2
