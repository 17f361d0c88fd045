"""What the routes really answer to the examples, with stores in memory and a clock that stands still."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from infra.local.template import read_template, resources_of
from infra.openapi.operations import JOB, PRICE, Operation
from yakkan.apps.backend import open_backend
from yakkan.apps.customers import has_contract_in, registry_on
from yakkan.billing.ports import BillingStores
from yakkan.billing.runs import RowGroup, Run
from yakkan.billing.use_cases.bill import GroupBilling
from yakkan.core.calendar import Month
from yakkan.core.problems import Problem
from yakkan.metering.readings.routes import ReadingServices
from yakkan.platform.http.routing import Call, Reply
from yakkan.platform.json_text import too_large, write_json
from yakkan.pricing.use_cases import price
from yakkan.rates.derivation import rate_key
from yakkan.rates.files.folder import Folder
from yakkan.rates.inputs import Input, Kind
from yakkan.rates.routes.operator import Publishing
from yakkan.rates.routes.partner import PublishedRates
from yakkan.rates.spot import SpotDay
from yakkan.rates.tariff import Tariff
from yakkan.rates.use_cases.intake import refuse_changes
from yakkan.rates.workspace import InputRevision, RateWorkspace
from yakkan.terms.use_cases import describe_terms

_NOW = datetime(2026, 2, 10, tzinfo=UTC)
_CALLER = {"identity": {"userArn": "arn:aws:iam::000000000000:user/operator"}}


class _Rates(RateWorkspace):
    """A `RateStore` in memory. No example gives spot prices."""

    def spot_revisions(self, area: str, month: str) -> Sequence[SpotDay]:
        return ()

    def add_spot(self, days: object, signed_by: str | None, reason: str | None) -> bool:
        return True


class _Inputs:
    """An `InputStore` for one writer."""

    def __init__(self) -> None:
        self._all: list[InputRevision] = []

    def entries(self, kind: Kind) -> Sequence[InputRevision]:
        return [entry for entry in self._all if entry.input.key.kind == kind]

    def add(self, entry: InputRevision) -> None:
        self._all.append(entry)


def bill_example_run(tariff: Tariff, stores: BillingStores) -> None:
    """Stores a run of one bill, which the examples of the billing routes read."""
    run = Run("20260210-090000-000000", "customers.csv", 1, _NOW, (_NOW,), 1, folder="runs", shards=1)
    stores.runs.save(run)
    group = RowGroup([{"position": 0, "row": 2, "job": JOB}])
    stores.runs.record(run.id, 0, GroupBilling(group, run.id, run.pins, tariff).bill(stores, _NOW))


def example_answers(operations: Iterable[Operation]) -> dict[str, Any]:
    """Gives each example's answer, by the route's name."""
    bundled, rates = Folder.bundled(), _Rates(lambda: _NOW)
    tariff = Tariff(bundled, bundled)
    with open_backend(None, None) as backend:
        stores = backend.billing
        bill_example_run(tariff, stores)
        registry = registry_on(backend.customers_table, stores.bills, bundled)._replace(now=lambda: _NOW)
        office = replace(backend.office, clock=lambda: _NOW)
        needs = {
            "yakkan.accounts.routes.accounts": office,
            "yakkan.accounts.routes.arrears": office,
            "yakkan.accounts.routes.payments": office,
            "yakkan.customers.routes": registry,
            "yakkan.pricing.routes": tariff,
            "yakkan.comparison.routes": tariff,
            "yakkan.rates.routes.operator": Publishing(lambda: bundled, rates, _Inputs(), (), lambda: _NOW),
            "yakkan.rates.routes.partner": PublishedRates(bundled, rates.history),
            "yakkan.billing.routes": stores,
            "yakkan.metering.readings.routes": ReadingServices(
                backend.readings, has_contract_in(backend.customers), lambda: _NOW
            ),
        }
        return {
            each.route.name: _answer(each, needs.get(each.route.respond.__module__, bundled))
            for each in operations
        }


def _answer(operation: Operation, needs: object) -> Any:
    route = operation.route
    event = {
        "body": operation.example_body,
        "queryStringParameters": operation.shown.query,
        "requestContext": _CALLER,
    }
    path = {name: str(value) for name, value in operation.path_values.items()}
    answer = route.respond(Call(event, path), needs)
    text = answer.body if isinstance(answer, Reply) else write_json(answer)
    return json.loads(text) if operation.shown.answer else text


def example_problems() -> dict[str, Any]:
    """Gives a problem for each code: the functions' refusals, and then API Gateway's own."""
    bundled = Folder.bundled()
    changes = (
        {"usage": {"kwh": -1}},
        {"contract": {"amperes": 35}},
        {"usage": {"half_hours": ["0.25"] * 48}},
        {"period": {"previous_reading": "1999-01-09", "reading": "1999-02-09"}},
        {"period": {"previous_reading": "2096-01-09", "reading": "2096-02-09"}},
    )
    month = Month.parse("2026-02")
    refusals = [
        *(_refusal(price, PRICE | each, bundled, bundled) for each in changes),
        _refusal(describe_terms, bundled, "nobody"),
        _refusal(refuse_changes, [Input(rate_key("levy", month), {}, "")]),
        too_large(),
    ]
    problems = {each.code: each.document().document() for each in refusals}
    for response in resources_of(read_template(), "AWS::Serverless::Api")["Api"]["GatewayResponses"].values():
        document = json.loads(response["ResponseTemplates"]["application/json"])
        problems.setdefault(document["code"], document)
    return {str(code): document for code, document in problems.items()}


def _refusal(ask: Any, *arguments: object) -> Problem:
    try:
        ask(*arguments)
    except Problem as problem:
        return problem
    raise ValueError(f"{ask.__name__} accepts what should be an example of a problem")
