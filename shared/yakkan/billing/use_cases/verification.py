"""Working a stored bill again, from its job and the very revisions that it names."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from typing import Any, NamedTuple

from yakkan.billing.history import BillHistory, StoredBill
from yakkan.billing.invoice import amounts_of
from yakkan.billing.job import Job, content_of
from yakkan.billing.use_cases.bill import BillStore, figures_of, invoice_of
from yakkan.core.calendar import Month
from yakkan.core.fields import parse
from yakkan.core.problems import Problem
from yakkan.pricing.engine import price_bill
from yakkan.rates.rate import Rate
from yakkan.terms.model import Terms


class Archive(NamedTuple):
    """Every revision that is held of one version of terms, and of one series and month."""

    terms: Callable[[str, date], Iterable[Terms]]
    rates: Callable[[str, Month], Iterable[Rate]]


class _Named(NamedTuple):
    rates: Mapping[tuple[str, Month], Rate]

    def rate(self, series: str, month: Month) -> Rate | None:
        return self.rates.get((series, month))


def verify(stored: StoredBill, bills: BillStore, archive: Archive) -> list[str]:
    """What does not come out as it was stored. Empty if the bill stands."""
    entry = stored.entry
    history = BillHistory(bills.entries(stored.supply_point) if entry.carried else ())
    try:
        job = parse(Job, stored.job)
        priced = price_bill(job.request, _terms(stored.bill, archive), _rates(stored.bill, archive))
    except Problem as problem:
        return [problem.detail]
    owed = invoice_of(job, priced, history.carried_lines(entry.carried))
    again, before = figures_of(priced.document(), owed), figures_of(stored.bill, stored.invoice)
    faults = [
        "the lines differ"
        if name == "lines"
        else f"{name} is stored as {before[name]}, and works out as {now}"
        for name, now in again.items()
        if now != before[name]
    ]
    if not faults and (entry.content, entry.amounts) != (content_of(stored.job), amounts_of(owed)):
        faults.append("the bill and its history entry disagree")
    return faults


def _terms(bill: Mapping[str, Any], archive: Archive) -> Terms:
    name, version, revision = bill["terms"], bill["terms_version"], bill["terms_revision"]
    for terms in archive.terms(name, date.fromisoformat(version)):
        if terms.revision == revision:
            return terms
    raise Problem("not_found", f"revision {revision} of {name} from {version} is no longer held")


def _rates(bill: Mapping[str, Any], archive: Archive) -> _Named:
    named = {}
    for used in bill["rates"]:
        key, revision = (used["series"], Month(used["month"])), used["revision"]
        if revision:
            rate = next((each for each in archive.rates(*key) if each.revision == revision), None)
            if rate is None:
                raise Problem("not_found", f"revision {revision} of {key[0]} for {key[1]} is no longer held")
            named[key] = rate
    return _Named(named)
