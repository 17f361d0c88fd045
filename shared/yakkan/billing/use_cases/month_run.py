"""Finding what a month must account for, and making a run's rows of it."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from datetime import datetime
from itertools import chain
from typing import Any

from yakkan.billing.month.places import Billable, places_in
from yakkan.billing.month.point import Point
from yakkan.billing.month.price_request import request_for
from yakkan.billing.ports import BillingStores, Progress, RunFile, no_progress
from yakkan.billing.rows import MustWait
from yakkan.billing.runs import RunOptions
from yakkan.billing.use_cases.month import read_point
from yakkan.billing.use_cases.start import PreparedRun, prepare_run
from yakkan.core.calendar import JAPAN, Month
from yakkan.core.fields import Model, OneLine, parse
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.customers.ports import CustomerStore
from yakkan.pricing.use_cases import price_request
from yakkan.rates.tariff import Tariff


class _Reason(Model):
    correction: OneLine | None


def prepare_month(
    month: Month,
    only: Collection[str],
    options: RunOptions,
    customers: CustomerStore,
    stores: BillingStores,
    tariff: Tariff,
    file: RunFile,
    now: datetime,
    progress: Progress = no_progress,
    rates_used: set[tuple[str, Month]] | None = None,
) -> PreparedRun | None:
    """Writes a row for all that a month accounts for, or for `only` those customers. Gives None if none.

    The published unit prices that its bills will use are added to `rates_used`. Raises `Problem`.
    """
    issued_on = options.issued_on or now.astimezone(JAPAN).date()
    if options.due_date and options.due_date < issued_on:
        raise Problem.at("--due-date", message("must not be before the day of issue, {day}", day=issued_on))
    options = options._replace(
        strict=True,
        issued_on=issued_on,
        month=month,
        correction=parse(_Reason, {"correction": options.correction}).correction,
        due_day=customers.settings().due_day,
    )
    sampled: set[object] = set()

    def rows() -> Iterator[dict[str, Any]]:
        whose: dict[str, Any]
        for supply_point in supply_points_of(customers, only):
            point = read_point(stores, supply_point)
            billable, leftovers = places_in(point, month, tariff.terms)
            for stored in point.stored(*(each.bill for each in leftovers)):
                whose = {name: stored.job[name] for name in ("customer_number", "name") if name in stored.job}
                if not only or whose.get("customer_number") in only:
                    yield {"supply_point": supply_point, **whose, "bill": stored.entry.number}
            for each in billable:
                number = each.contract.customer_number
                if not only or number in only:
                    customer = customers.customer(number)
                    whose = {"customer_number": number, "name": customer and customer.name}
                    yield {"supply_point": supply_point, **whose, "part": each.part}
                    if rates_used is not None:
                        rates_used.update(_rates_of(point, each, tariff, sampled))

    found = rows()
    if (first := next(found, None)) is None:
        return None
    numbered = enumerate(chain([first], found), 1)
    return prepare_run(((number, row, None) for number, row in numbered), file, progress, options)


def supply_points_of(customers: CustomerStore, only: Collection[str]) -> Iterator[str]:
    """Gives in order the supply points that those customers, or any, ever held. Raises `Problem`."""
    for number in only:
        if customers.customer(number) is None:
            raise Problem("not_found", message("there is no customer {number}", number=number))
    if only:
        return iter(sorted({point for number in only for point in customers.points_of(number)}))
    return customers.every_supply_point()


def _rates_of(
    point: Point, billable: Billable, tariff: Tariff, sampled: set[object]
) -> list[tuple[str, Month]]:
    """Prices the first period of each kind, to find the published unit prices that such bills use."""
    contract, period, days = billable.contract, billable.period, billable.days
    kind = period and (
        contract.terms,
        contract.state_on(days.start).plan,
        point.supply_point[:2],
        days.months(),
    )
    if period and kind not in sampled:
        with suppress(MustWait, Problem):  # Its own row will say what is wrong.
            request = request_for(point, contract, period.days, tariff.terms).request
            sampled.add(kind)
            priced = price_request(request, tariff.terms, tariff.rates)
            return [(rate.series, rate.month) for _, rate in priced.rates if rate.revision]
    return []
