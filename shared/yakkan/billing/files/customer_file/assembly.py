"""Putting the groups of a table's columns where a job has them."""

from contextlib import suppress
from typing import Any

from yakkan.core.exact import read_number
from yakkan.core.messages import message
from yakkan.customers.files.columns import apply_capacity
from yakkan.customers.files.names import Names
from yakkan.metering.files.usage_columns import apply_indexes
from yakkan.metering.readings.wording import NO_ENERGY
from yakkan.platform.spreadsheets.documents import put

_EXTRAS = ("difference", "late_interest", "fee")


def name_by_id(request: dict[str, Any], names: Names) -> None:
    """Replaces the names of terms and plans with their ids."""
    request["terms"] = names.terms(request["terms"])
    for part in (request, *request.get("contract", {}).get("changes", ())):
        if "plan" in part:
            part["plan"] = names.plan(request["terms"], part["plan"])


def assemble(job: dict[str, Any]) -> None:
    """Puts each group of columns where a job has it."""
    request = job["request"]
    usage = request.setdefault("usage", {})
    if "capacity" in job:
        apply_capacity(job.pop("capacity"), request.setdefault("contract", {}))
    if "change" in job:
        put(request, "contract.changes", [job.pop("change")])
    if meter := apply_indexes(job.pop("meter", {}), usage):
        job["meter"] = meter
    if "kwh" not in usage and "bands" not in usage:
        raise ValueError(NO_ENERGY)
    extras = [{"kind": kind, **job.pop(kind)} for kind in _EXTRAS if kind in job]
    if any("amount" not in extra for extra in extras):
        raise ValueError(message("手数料 (fee): is empty, though its label or tax is given"))
    # A column of zeros is a way of saying none.
    job["extras"] = [extra for extra in extras if not _is_zero(extra["amount"])]


def _is_zero(text: str) -> bool:
    with suppress(ValueError):
        return not read_number(text)
    return False
