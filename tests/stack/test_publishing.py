"""Publishing through the deployed function, with its role enforced. Each test has a year of its own."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.stack.roles import acting_as, allowed
from yakkan.platform.api_client import send_signed
from yakkan.platform.storage.dynamodb import DynamoTable

HEADER = "first_month,last_month,crude,lng,coal\n"


def test_a_held_input_is_put_right_published_priced_with_and_corrected(local, operator, tmp_path):
    def add(figures, *options):
        (tmp_path / "prices.csv").write_text(f"{HEADER}2081-01,2081-03,{figures}\n")
        return operator("rates", "add", tmp_path / "prices.csv", "--origin", "made up", *options)

    def publish(*options):
        return operator("rates", "publish", "eneone-hokuriku", "--month", "2081-06", *options).stdout

    held = add("70,90,20")
    assert (held.returncode, held.stdout[:37]) == (1, "held import_prices:2081-01..2081-03:1")
    assert "crude 70 lng 90" in operator("rates", "inputs", "--held").stdout
    assert operator("rates", "confirm", "--discard", "import_prices:2081-01..2081-03:1").returncode == 0
    assert add("70000,90000,20000").returncode == 0
    publish()
    request = {
        "terms": "eneone-hokuriku",
        "plan": "b",
        "contract": {"amperes": 30},
        "period": {"previous_reading": "2081-05-10", "reading": "2081-06-10"},
        "usage": {"kwh": 100},
        "unit_prices": {"levy": 4},
    }
    bill = local.as_partner("POST", "/v1/price", json.dumps(request)).json()
    assert next(line["amount"] for line in bill["lines"] if line["code"] == "fuel") == "-746.00"

    assert "give a reason" in add("70000,90000,21000").stderr
    assert add("70000,90000,21000", "--reason", "final statistics").returncode == 0
    assert "revision 2" in publish("--reason", "final statistics")
    assert "−7.46円を、−7.24円に訂正" in operator("rates", "notice", "eneone-hokuriku", "2081-06").stdout


def test_runs_at_once_publish_one_revision(local):
    window = {"kind": "import_prices", "first_month": "2082-01", "last_month": "2082-03", "origin": "made up"}
    body = json.dumps({"inputs": [window | {"crude": 70000, "lng": 90000, "coal": 20000}]})
    assert send_signed(local.stack, "POST", "/v1/operator/inputs", body).status == 200
    found = local.stack.client("cloudformation").describe_stack_resource(
        StackName=local.stack.name, LogicalResourceId="PublishAdjustmentsFunction"
    )
    functions = local.stack.client("lambda")

    def as_the_schedule_does(_):
        done = functions.invoke(FunctionName=found["StackResourceDetail"]["PhysicalResourceId"], Payload="{}")
        return json.load(done["Payload"])["units"]

    with ThreadPoolExecutor(3) as pool:
        units = [each for run in pool.map(as_the_schedule_does, range(3)) for each in run]
    written = [each["series"] for each in units if each["month"] == "2082-06"]
    assert len(written) == len(set(written))
    rates = local.as_partner("GET", "/v1/terms/eurus/rates?month=2082-06").json()["units"]
    assert [record["revision"] for unit in rates for record in unit["months"]] == [1] * 21


def test_the_schedule_is_deployed_and_aims_at_the_publishing_function(local):
    [schedule] = local.stack.client("scheduler").list_schedules()["Schedules"]
    assert schedule["State"] == "ENABLED"
    assert "PublishAdjustmentsFunction" in schedule["Target"]["Arn"]


def test_a_partner_reads_a_notice_and_neither_reads_nor_gives_inputs(local):
    notice = local.as_partner("GET", "/v1/terms/eneone-hokuriku/notices/2026-02")
    assert (notice.headers["content-type"], "−7.95" in notice.text) == ("text/html; charset=utf-8", True)
    for method, path in (("GET", "inputs"), ("POST", "inputs"), ("GET", "terms/wakayama/rates")):
        assert (
            local.as_partner(method, f"/v1/operator/{path}", "{}" if method == "POST" else None).status == 403
        )


@pytest.mark.parametrize(
    ("role", "reads", "writes"),
    [
        ("RatesRole", {"Terms", "Rates"}, set()),
        ("PublishAdjustmentsRole", {"Terms", "Rates", "Inputs"}, {"Rates", "Inputs"}),
    ],
)
def test_only_the_publishing_role_reaches_inputs_or_writes_rates(local, role, reads, writes):
    dynamodb = acting_as(local, role).client("dynamodb")
    names = ("Terms", "Rates", "Inputs", "Bills")
    tables = {name: DynamoTable(dynamodb, local.stack.output(f"{name}Table")) for name in names}
    assert {name for name in names if allowed(tables[name].query, "probe")} == reads
    assert {name for name in names if allowed(tables[name].put_if_new, {"pk": "probe", "sk": role})} == writes
