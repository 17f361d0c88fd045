"""The job of a contract's period, and whether the bill that was issued for it still stands."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from yakkan.billing.checks import FailedCheck
from yakkan.billing.history import StoredBill
from yakkan.billing.job import Extra, Job
from yakkan.billing.month.charges import PastCharges
from yakkan.billing.month.checks import checks_of_month
from yakkan.billing.month.due import DueDates, due_dates
from yakkan.billing.month.places import Billable
from yakkan.billing.month.point import Point
from yakkan.billing.month.price_request import may_be_prorated, request_for
from yakkan.billing.result import BillBasis, InvoiceLine
from yakkan.billing.rows import MustWait
from yakkan.billing.runs import RunOptions
from yakkan.core.exact import number_text
from yakkan.core.fields import parse
from yakkan.core.messages import message
from yakkan.core.money import Yen, read_yen, to_sen, to_yen, yen_text
from yakkan.core.problems import Problem
from yakkan.customers.fees import ContractFee, fees_for
from yakkan.pricing.result import Bill
from yakkan.pricing.use_cases import price_request
from yakkan.rates.tariff import Tariff
from yakkan.terms.model import Terms


class Draft(NamedTuple):
    """A job that was made from what is stored, with the revisions that it came from."""

    job: Job
    basis: BillBasis
    failed: Sequence[FailedCheck]


class Compared(NamedTuple):
    """The draft that would replace an issued bill, what it adds to the total, and if any figure differs."""

    draft: Draft
    difference: Yen
    differs: bool


def draft_of(
    point: Point,
    billable: Billable,
    name: str | None,
    tariff: Tariff,
    options: RunOptions,
    issued_on: date,
    issued: StoredBill | None = None,
) -> Draft:
    """Builds the job of a contract's period. Raises `MustWait` or `Problem`."""
    contract, period, days = billable.contract, billable.period, billable.days
    if period is None:
        detail = message(
            "no reading gives this month's metering period; add one with `yakkan readings add`, "
            "or, for half hours that are stored, give the contract a reading_day"
        )
        raise MustWait("incomplete_usage", detail)
    request, terms, read = made = request_for(point, contract, period.days, tariff.terms)
    if period.basis == "assumed" and may_be_prorated(request, terms, days):
        detail = message(
            "this bill is prorated, and nothing gives the reading day before {first}; give the contract a "
            "reading_day with `yakkan customers add`, or add the reading with its previous_reading",
            first=days.start,
        )
        raise MustWait("incomplete_usage", detail)
    fees = fees_for(contract, days, tariff.terms, PastCharges(point, contract, period.days, terms, tariff))
    due = due_dates(request, terms, options, issued_on, _dates_of(issued) if issued else None)
    if due.stated:
        request = request.model_copy(
            update={"period": request.period.model_copy(update={"due_date": due.stated})}
        )
    job = Job.model_construct(
        format=1,
        supply_point=contract.supply_point,
        request=request,
        name=name,
        customer_number=contract.customer_number,
        address=contract.address,
        meter=read.meter,
    )
    basis = BillBasis(
        contract_revision=contract.revision,
        readings=read.readings,
        half_hours=request.usage.half_hours is not None,
        estimated=read.estimated,
        issued_on=issued_on,
        later_due_date=due.later,
        fees=tuple(_line(fee, terms) for fee in fees),
    )
    return Draft(job, basis, checks_of_month(point, contract, made))


def compare(draft: Draft, issued: StoredBill, tariff: Tariff) -> Compared:
    """Prices a draft beside an issued bill. Names, addresses and the day of issue are no figures."""
    old, request = parse(Job, issued.job), draft.job.request
    try:
        bill = price_request(request, tariff.terms, tariff.rates).shown()
    except Problem as problem:
        if problem.code != "rate_not_published" or not old.request.unit_prices:
            raise
        request = request.model_copy(
            update={"unit_prices": old.request.unit_prices}
        )  # As its file gave them.
        bill = price_request(request, tariff.terms, tariff.rates).shown()
    extras, old_fees = _extras_and_fees(issued, old.extras, draft.basis.fees)
    fees = _amounts(draft.basis.fees)
    # An end on the reading day can move the terms' date too, but that is no reason to issue a bill again.
    is_due_otherwise = (
        issued.basis is not None
        and old.request.contract.payment != request.contract.payment
        and (draft.basis.later_due_date or bill.due_date) != issued.bill.due_date
    )
    return Compared(
        draft._replace(job=draft.job.model_copy(update={"request": request, "extras": extras})),
        Yen(bill.total + sum(fees) - issued.bill.total - sum(old_fees)),
        _figures(bill) != _figures(issued.bill) or fees != old_fees or is_due_otherwise,
    )


def _figures(bill: Bill) -> tuple[object, ...]:
    demand = bill.demand and (bill.demand.max_kw, bill.demand.contract_kw)
    return bill.terms, bill.plan, bill.billed, bill.kwh, bill.levy, bill.charge, bill.fees, demand


def _extras_and_fees(
    issued: StoredBill, extras: Sequence[Extra], fees: Sequence[InvoiceLine]
) -> tuple[tuple[Extra, ...], list[Yen]]:
    """Gives a bill's extras that stay, and the contract's fees that it has. A file gave those as extras."""
    if issued.basis:
        return tuple(extras), _amounts(issued.basis.fees)
    staying, wanted, found = [], _amounts(fees), []
    for extra, line in zip(extras, issued.invoice.lines[-len(extras) :], strict=False):
        [yen] = _amounts([line])
        if extra.kind == "fee" and yen in wanted:
            wanted.remove(yen)
            found.append(yen)
        else:
            staying.append(extra)
    return tuple(staying), sorted(found)


def _amounts(lines: Sequence[InvoiceLine]) -> list[Yen]:
    return sorted(to_yen(read_yen(line.amount)) for line in lines)


def _dates_of(issued: StoredBill) -> DueDates:
    stated = issued.job["request"]["period"].get("due_date")
    return DueDates(
        stated and date.fromisoformat(stated), issued.basis.later_due_date if issued.basis else None
    )


def _line(fee: ContractFee, terms: Terms) -> InvoiceLine:
    return InvoiceLine(
        code=fee.code,
        label=fee.label,
        amount=yen_text(to_sen(fee.amount)),
        clause=fee.clause,
        working=fee.working,
        tax_percent=number_text(terms.tax_percent) if fee.taxed else None,
    )
