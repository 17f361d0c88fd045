"""Billing one supply point's jobs, once each."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from typing import Any

from yakkan.billing.history import JobSource
from yakkan.billing.ports import BillingStores, BillStore, HistoryMoved, RowsSettled
from yakkan.billing.result import JobResult
from yakkan.billing.rows import Row, refused
from yakkan.billing.runs import NO_OPTIONS, RowAttempt, RowGroup
from yakkan.billing.use_cases.decide import Decision
from yakkan.billing.use_cases.issue import Issuing
from yakkan.core.messages import verbatim
from yakkan.core.problems import Problem
from yakkan.rates.tariff import Tariff

MAX_RACES = 5


class TooManyRaces(Exception):
    """Raised when other workers keep writing to this supply point. Retry the job."""


def bill_group(
    group: RowGroup, run: str, pins: Sequence[datetime], tariff: Tariff, stores: BillingStores, now: datetime
) -> list[JobResult]:
    """Bills a supply point's rows in the attempt that the last of `pins` began, and records each result."""
    places = {
        each["position"]: RowAttempt(run, each["position"], each["row"], len(pins)) for each in group.lines
    }
    rows, results = [], {}
    for line in group.lines:
        try:
            rows.append(_read(line, JobSource(pins[0], run, line["row"], group.options.user)))
        except Problem as problem:
            results[line["position"]] = refused(line["job"], problem)
    if rows:
        issuing = Issuing(rows[0].job.supply_point, tariff, stores.bills, group.options, now)
        results |= _bill(rows, list(results.values()), issuing, places.get)
    for position, result in results.items():
        if result.outcome != "billed":
            stores.runs.record(places[position], result)
    return [results[position] for position in places]


def bill_job(
    document: object, source: JobSource, tariff: Tariff, bills: BillStore, now: datetime
) -> JobResult:
    """Bills a job of no run, as decoded from JSON. A refusal is a result; whatever this raises is a fault."""
    try:
        row = Row.read(document, 0, source)
    except Problem as problem:
        return refused(document, problem)
    return _bill([row], [], Issuing(row.job.supply_point, tariff, bills, NO_OPTIONS, now), lambda _: None)[0]


def _read(line: Mapping[str, Any], source: JobSource) -> Row:
    if refusal := line.get("refusal"):
        raise Problem(refusal["code"], verbatim(refusal["detail"]))
    return Row.read(line["job"], line["position"], source)


def _bill(
    rows: Sequence[Row],
    unread: Sequence[JobResult],
    issuing: Issuing,
    place_of: Callable[[int], RowAttempt | None],
) -> dict[int, JobResult]:
    """Reads the history, decides and writes, and does so again for what is left if a write is refused.

    The writes come in the order decided, so a worker that takes over halfway decides the rest alike.
    """
    bills, point = issuing.bills, issuing.supply_point
    billed: dict[int, JobResult] = {}
    stopped: dict[Row, JobResult] = {}
    for _ in range(MAX_RACES + len(rows) - 1):
        decision = Decision(rows, unread, stopped, bills.entries(point), issuing)
        try:
            for steps in decision.writes:
                results = [(at, each.result) for each in steps if (at := place_of(each.row.position))]
                bills.append(point, [added for each in steps for added in each.added], results)
                billed |= {each.row.position: each.result for each in steps}
        except HistoryMoved:
            continue
        except RowsSettled as settled:  # The other delivery's results stand, so these are not kept.
            gone = (row for row in rows if row.position in settled.positions)
            stopped |= dict.fromkeys(gone, JobResult(outcome="already_billed"))
        except Problem as too_large:
            largest = max((each.row for each in steps), key=lambda row: len(str(row.document)))
            stopped[largest] = refused(largest.document, too_large)
        else:
            return {row.position: result for row, result in decision.results.items()} | billed
    raise TooManyRaces
