"""Runs and stored bills, for operators."""

from yakkan.billing.ports import BillingStores
from yakkan.billing.result import BillDetail, BillList, RunStatus
from yakkan.billing.use_cases.lookup import list_bills, show_bill
from yakkan.billing.use_cases.runs import find_run, run_status
from yakkan.core.fields import Count, Model, SupplyPoint, parse
from yakkan.platform.http.routing import Call, Routes

routes = Routes[BillingStores]("operator")


class _Wanted(Model):
    supply_point: SupplyPoint
    number: Count | None = None


@routes.add("GET", "/v1/operator/runs/{run}", "A run's status and totals", problems=("not_found",))
def get_run(call: Call, stores: BillingStores) -> RunStatus:
    return run_status(stores.runs, find_run(stores.runs, call.path["run"]))


@routes.add(
    "GET",
    "/v1/operator/bills/{supply_point}",
    "List a supply point's bills and their revisions",
    problems=("invalid_request", "not_found"),
)
def get_bills(call: Call, stores: BillingStores) -> BillList:
    return list_bills(stores.bills, parse(_Wanted, call.path).supply_point)


@routes.add(
    "GET",
    "/v1/operator/bills/{supply_point}/{number}",
    "One stored bill, with what it changed if it is a correction",
    problems=("invalid_request", "not_found"),
)
def get_bill(call: Call, stores: BillingStores) -> BillDetail:
    wanted = parse(_Wanted, call.path)
    return show_bill(stores.bills, wanted.supply_point, wanted.number)
