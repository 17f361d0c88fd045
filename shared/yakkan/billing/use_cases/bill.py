"""Billing one supply point's jobs, once each."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from yakkan.billing.history import JobSource
from yakkan.billing.ports import BillingStores
from yakkan.billing.result import JobResult
from yakkan.billing.rows import Row, refused
from yakkan.billing.runs import NO_OPTIONS, RowAttempt, RowGroup
from yakkan.billing.use_cases.issue import Issuing
from yakkan.billing.use_cases.write import bill_rows
from yakkan.core.messages import verbatim
from yakkan.core.problems import Problem
from yakkan.rates.tariff import Tariff


def bill_group(
    group: RowGroup, run: str, pins: Sequence[datetime], tariff: Tariff, stores: BillingStores, now: datetime
) -> list[JobResult]:
    """Bills a supply point's rows in the attempt that the last of `pins` began, and records each result."""
    places = {
        each["position"]: RowAttempt(run, each["position"], each["row"], len(pins)) for each in group.lines
    }
    options = group.options
    sources = {at: JobSource(pins[0], run, place.row, options.user) for at, place in places.items()}
    if options.month:
        from yakkan.billing.use_cases.month import (  # A file's rows need none of it.
            MonthAtPoint,
            day_of_issue,
        )

        month = MonthAtPoint(
            options.month, options, day_of_issue(options, pins), tariff, stores, places, sources, now
        )
        results = month.bill({line["position"]: line["job"] for line in group.lines})
    else:
        rows, results = _read_rows(group, sources)
        if rows:
            issuing = Issuing(rows[0].job.supply_point, tariff, stores, options, now)
            results |= bill_rows(rows, list(results.values()), issuing, places.get)
    for position, result in results.items():
        if result.outcome != "billed":
            stores.runs.record(places[position], result)
    return [results[position] for position in places]


def bill_job(
    document: object, source: JobSource, tariff: Tariff, stores: BillingStores, now: datetime
) -> JobResult:
    """Bills a job of no run, as decoded from JSON. A refusal is a result; whatever this raises is a fault."""
    try:
        row = Row.read(document, 0, source)
    except Problem as problem:
        return refused(document, problem)
    return bill_rows(
        [row], [], Issuing(row.job.supply_point, tariff, stores, NO_OPTIONS, now), lambda _: None
    )[0]


def _read_rows(group: RowGroup, sources: Mapping[int, JobSource]) -> tuple[list[Row], dict[int, JobResult]]:
    """Gives the rows that are jobs, and the results of those that are not."""
    rows, results = [], {}
    for line in group.lines:
        try:
            rows.append(_read(line, sources[line["position"]]))
        except Problem as problem:
            results[line["position"]] = refused(line["job"], problem)
    return rows, results


def _read(line: Mapping[str, Any], source: JobSource) -> Row:
    if refusal := line.get("refusal"):
        raise Problem(refusal["code"], verbatim(refusal["detail"]))
    return Row.read(line["job"], line["position"], source)
