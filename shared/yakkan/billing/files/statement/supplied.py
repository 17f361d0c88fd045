"""The plans and sizes that a bill was priced on, as its statement names them."""

import re
from collections.abc import Mapping
from itertools import groupby
from typing import Any

from yakkan.core.exact import with_commas
from yakkan.core.fields import SIZE_SYMBOLS
from yakkan.pricing.result import Bill

_SIZE_IN_WORKING = re.compile(r"([0-9.]+) (A|kVA|kW)\b")


def plans_and_sizes(bill: Bill, request: Mapping[str, Any]) -> str:
    """Gives such as `従量電灯B　30 A → 7月25日から 40 A`. `request` is the stored one."""
    if not bill.parts:
        return _without_parts(bill, request)
    steps, before = [], None
    for part in bill.parts:
        size = f"{with_commas(part.size)} {SIZE_SYMBOLS[part.unit]}" if part.size and part.unit else ""
        if before != (part.plan, size):
            name = "" if before and before[0] == part.plan and size else part.plan_name
            since = f"{part.first_day.month}月{part.first_day.day}日から " if before else ""
            steps.append(since + "　".join(filter(None, (name, size))))
        before = part.plan, size
    return " → ".join(steps)


def _without_parts(bill: Bill, request: Mapping[str, Any]) -> str:
    """Does its best for a bill of an earlier release, whose base lines show each size as it was billed."""
    contract, first_day = request.get("contract", {}), bill.billed.first_day.isoformat()
    changes = sorted(contract.get("changes", ()), key=lambda change: change["from"])
    found = (_SIZE_IN_WORKING.match(line.working) for line in bill.lines if line.code == "base")
    sizes = [f"{with_commas(each[1])} {each[2]}" for each in found if each]
    if not sizes and bill.demand:
        sizes = [f"{with_commas(str(bill.demand.contract_kw))} kW"]
    # No price depends on the size then, so it stands as it was given.
    for step in () if sizes else (contract, *changes):
        typed = [f"{step[unit]} {symbol}" for unit, symbol in SIZE_SYMBOLS.items() if unit in step]
        sizes = (typed or sizes) if step.get("from") == first_day else sizes + typed
    plans = {first_day: request["plan"]} | {each["from"]: each["plan"] for each in changes if "plan" in each}
    name = bill.plan_name if len(set(plans.values())) == 1 else f"期間の途中から{bill.plan_name}"
    return "　".join(filter(None, (name, " → ".join(size for size, _ in groupby(sizes)))))
