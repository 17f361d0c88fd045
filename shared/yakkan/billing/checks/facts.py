"""What the checks on a later bill need to know of a stored one."""

from datetime import date
from typing import NamedTuple

from yakkan.billing.job import Job
from yakkan.core.calendar import Month, Span
from yakkan.core.exact import Exact
from yakkan.core.fields import SIZE_SYMBOLS, Quantity, SizeUnit
from yakkan.core.records import Record
from yakkan.pricing.request import PriceRequest, Sized
from yakkan.pricing.result import Bill


class BillFacts(Record):
    """It is stored with the bill's history entry. The plan and size are those that the bill ended on."""

    previous_reading: date
    reading: date
    kwh: int
    terms: str
    plan: str
    size: Quantity | None = None  # As agreed, so none where it is measured.
    unit: SizeUnit | None = None
    index: Quantity | None = None
    multiplier: Quantity | None = None
    next_history: tuple[int, ...] | None = None
    supply_start: date | None = None
    supply_end: date | None = None


class EarlierBill(NamedTuple):
    """A current bill of the supply point. It may lack `facts` unless `facts_wanted` names it."""

    days: Span
    month: Month
    customer: str
    facts: BillFacts | None


class Agreed(NamedTuple):
    """A plan and its agreed size, as a contract gives them."""

    terms: str
    plan: str
    size: Exact | None
    unit: SizeUnit | None


def facts_of(job: Job, bill: Bill) -> BillFacts:
    """Gives the facts of a job and its bill."""
    period, contract, meter = job.request.period, job.request.contract, job.meter
    closing = agreed_on(job.request, date.max)
    return BillFacts.model_construct(
        previous_reading=period.previous_reading,
        reading=period.reading,
        kwh=bill.kwh,
        terms=closing.terms,
        plan=closing.plan,
        size=closing.size,
        unit=closing.unit,
        index=meter.index if meter else None,
        multiplier=meter.multiplier if meter else None,
        next_history=bill.demand.next_history if bill.demand else None,
        supply_start=contract.supply_start,
        supply_end=contract.supply_end,
    )


def agreed_on(request: PriceRequest, day: date) -> Agreed:
    """Gives what a request says is agreed on that day, after the changes up to then."""
    plan, size = request.plan, size_in(request.contract)
    for change in sorted(request.contract.changes, key=lambda change: change.start):
        if change.start <= day:
            plan, size = change.plan or plan, size_in(change) or size
    return Agreed(request.terms, plan, *(size or (None, None)))


def size_in(given: Sized) -> tuple[Exact, SizeUnit] | None:
    sizes = zip((given.amperes, given.kva, given.kw), SIZE_SYMBOLS, strict=True)
    return next(((size, unit) for size, unit in sizes if size is not None), None)
