"""Every route, with the shape of its answer and a request that shows it."""

import json
import pkgutil
from collections.abc import Mapping
from importlib import import_module
from typing import Any, NamedTuple
from urllib.parse import urlencode

import yakkan
from infra.local import ROOT
from infra.openapi.answers import bills, pricing, rates, rules
from yakkan.comparison.result import Comparison
from yakkan.platform.http.routing import Route


def _example(name: str) -> Any:
    """The file's first request."""
    return json.JSONDecoder().raw_decode((ROOT / "examples" / name).read_text(encoding="utf-8"))[0]


PRICE = _example("household.json")
JOB = {"format": 1, "supply_point": "0500000000000000000900", "name": "例: 戸建て 30A", "request": PRICE}
PATH_VALUES = {
    "terms": "eneone-hokuriku",
    "month": "2026-02",
    "run": "latest",
    "supply_point": JOB["supply_point"],
    "number": 1,
}

_COMPARISON = {
    "site": {"area": "chubu", "amperes": 40, "has_supply": True},
    "usage": {"months": [{"month": "2026-02", "kwh": 420}]},
    "current": {"total": 14000},
    "terms": ["telemarker-chubu"],
    "on": "2026-05-01",
}
_INPUTS = [
    {"kind": "import_prices", "first_month": "2025-09", "last_month": "2025-11"}
    | {"crude": 68811, "lng": 82647, "coal": 18082, "origin": "a utility's notice for February 2026"},
    {"kind": "import_prices", "first_month": "2031-01", "last_month": "2031-03"}
    | {"crude": 70, "lng": 90, "coal": 20, "origin": "made up, with a slip of a thousand"},
]


class Shown(NamedTuple):
    """`answer` is a JSON answer's shape. With none, the answer is a page or a file, as `format` asks."""

    answer: type | None
    body: Any = None
    query: Mapping[str, str] = {}


# Each example succeeds after those above it, on a stack that has billed `JOB` in a run.
_SHOWN = {
    "POST /v1/price": Shown(pricing.Bill, PRICE),
    "GET /v1/terms": Shown(pricing.AllTerms),
    "GET /v1/terms/{terms}": Shown(pricing.Terms),
    "POST /v1/compare": Shown(Comparison, _COMPARISON),
    "POST /v1/eligibility": Shown(
        rules.Eligibility, _example("eligibility.json") | {"plan": "power", "on": "2026-05-01"}
    ),
    "POST /v1/late-interest": Shown(rules.LateInterest, _example("late-interest.json")),
    "POST /v1/contract": Shown(rules.ContractAnswer, _example("contract-questions.jsonl")),
    "POST /v1/estimate": Shown(rules.Estimate, _example("estimate.json")),
    "POST /v1/operator/adjustment": Shown(rates.Adjustment, _example("adjustment.json")),
    "POST /v1/operator/inputs": Shown(rates.InputOutcomes, {"inputs": _INPUTS}),
    "GET /v1/operator/inputs": Shown(rates.StoredInputs),
    "POST /v1/operator/holds": Shown(
        rates.InputOutcomes, {"ids": ["import_prices:2031-01..2031-03:1"], "decision": "discard"}
    ),
    "POST /v1/operator/publications": Shown(
        rates.Publication, {"terms": ["eneone-hokuriku"], "month": "2026-02"}
    ),
    "GET /v1/operator/terms/{terms}/rates": Shown(rates.OperatorRates, query={"month": "2026-02"}),
    "GET /v1/terms/{terms}/rates": Shown(rates.Rates, query={"month": "2026-02"}),
    "GET /v1/terms/{terms}/notices/{month}": Shown(None, query={"format": "csv"}),
    "GET /v1/operator/runs/{run}": Shown(bills.RunStatus),
    "GET /v1/operator/bills/{supply_point}": Shown(bills.BillList),
    "GET /v1/operator/bills/{supply_point}/{number}": Shown(bills.StoredBill),
}


class Operation(NamedTuple):
    route: Route[Any]
    shown: Shown

    @property
    def example_path(self) -> str:
        query = self.shown.query
        return self.route.path.format_map(PATH_VALUES) + (f"?{urlencode(query)}" if query else "")

    @property
    def example_body(self) -> str | None:
        return None if self.shown.body is None else json.dumps(self.shown.body)


def operations() -> list[Operation]:
    names = (each.name for each in pkgutil.walk_packages(yakkan.__path__, "yakkan."))
    modules = (import_module(name) for name in names if "routes" in name.split("."))
    routes = {route.name: route for module in modules for route in getattr(module, "routes", ())}
    if unmatched := routes.keys() ^ _SHOWN.keys():
        raise LookupError(f"declare both a route and its answer, in {__name__}, for {sorted(unmatched)}")
    return [Operation(routes[name], shown) for name, shown in _SHOWN.items()]
