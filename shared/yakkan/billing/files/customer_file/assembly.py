"""Putting the groups of a table's columns where a job has them."""

from contextlib import suppress
from typing import Any

from yakkan.billing.files.customer_file.names import Names
from yakkan.core.exact import number_text, read_number
from yakkan.core.messages import message

_EXTRAS = ("difference", "late_interest", "fee")


def put(job: dict[str, Any], path: str, value: object) -> None:
    """Sets the field at a dotted path."""
    *parents, name = path.split(".")
    for parent in parents:
        job = job.setdefault(parent, {})
    job[name] = value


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
    for unit, size in job.pop("capacity", {}).items():
        if read_number(request.setdefault("contract", {}).setdefault(unit, size)) != read_number(size):
            raise ValueError(message("契約容量 and the column for {unit} give different sizes", unit=unit))
    if "change" in job:
        put(request, "contract.changes", [job.pop("change")])
    meter = job.pop("meter", {})
    if meter.keys() - {"multiplier"}:
        usage["kwh"] = _metered(meter, usage.get("kwh"))
        job["meter"] = {"previous_index": meter.pop("previous"), **meter}
    elif usage.keys() & {"kwh", "bands"} and read_number(meter.get("multiplier", 1)) != 1:
        raise ValueError(
            message(
                "乗率 (multiplier) applies to the meter indexes, which are empty; give them, "
                "or leave it empty if 使用量 (kwh) includes it"
            )
        )
    if "kwh" not in usage and "bands" not in usage:
        raise ValueError(
            message("使用量 (kwh): is empty; give it, or both meter indexes, or write 0 for no use")
        )
    extras = [{"kind": kind, **job.pop(kind)} for kind in _EXTRAS if kind in job]
    if any("amount" not in extra for extra in extras):
        raise ValueError(message("手数料 (fee): is empty, though its label or tax is given"))
    # A column of zeros is a way of saying none.
    job["extras"] = [extra for extra in extras if not _is_zero(extra["amount"])]


def _is_zero(text: str) -> bool:
    with suppress(ValueError):
        return not read_number(text)
    return False


def _metered(meter: dict[str, str], stated: str | None) -> str:
    if "previous" not in meter or "index" not in meter:
        raise ValueError(
            message("give both meter indexes, 前回指示数 (previous_index) and 今回指示数 (index)")
        )
    previous, index, multiplier = map(
        read_number, (meter["previous"], meter["index"], meter.get("multiplier", 1))
    )
    if previous < 0 or multiplier <= 0:
        raise ValueError(message("a meter index must not be negative, and 乗率 (multiplier) must be above 0"))
    if index < previous:
        raise ValueError(
            message("the meter index went down; if the meter was changed or wrapped, give 使用量 (kwh) alone")
        )
    kwh = (index - previous) * multiplier
    if stated is not None and read_number(stated) != kwh:
        raise ValueError(
            message(
                "使用量 (kwh) is {stated}, and the meter indexes give {kwh}",
                stated=stated,
                kwh=number_text(kwh),
            )
        )
    return number_text(kwh)
