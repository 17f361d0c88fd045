"""Rows for several customers at one supply point, and what its history leaves each of them owing."""

from collections import Counter

from infra.soak.customers import job, supply_point
from tests.support.books import in_period

POINT = supply_point(1)
OCT, NOV, DEC, JAN, FEB = "2025-10-10", "2025-11-10", "2025-12-10", "2026-01-10", "2026-02-10"


def row(who, first=OCT, reading=NOV, kwh=300, start=None, end=None, **fields):
    """A job for the customer whose number is `who`."""
    contract = {name: str(day) for name, day in (("supply_start", start), ("supply_end", end)) if day}
    whose = {"customer_number": who, "name": f"例{who}"}
    made = in_period(job(1, kwh, **whose | fields), str(first), str(reading), **contract)
    made["request"]["unit_prices"] |= {"levy": "3.98"}
    return made


def asked_and_unsettled(shown):
    """By customer: the first revisions' invoices, and the differences that no bill carries."""
    asked, unsettled = Counter(), Counter()
    for each in shown:
        who = each["job"].get("customer_number")
        if not each["replaces"]:
            asked[who] += each["total"]
        elif not each["carried_by"]:
            unsettled[who] += each["difference"]
    return asked, unsettled
