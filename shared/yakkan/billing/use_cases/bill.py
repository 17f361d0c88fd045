"""Billing one job, once."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from yakkan.billing.history import BillHistory, HistoryEntry, JobSource, StoredBill, conflict, correction_of
from yakkan.billing.invoice import amounts_of, figures_of, invoice_of
from yakkan.billing.job import Job, content_of, digest
from yakkan.billing.ports import Appended, BillingStores, BillStore
from yakkan.billing.result import JobResult
from yakkan.billing.runs import RowAttempt
from yakkan.core.fields import SUPPLY_POINT, parse
from yakkan.core.messages import message, verbatim
from yakkan.core.problems import Problem
from yakkan.pricing.use_cases import price_request
from yakkan.rates.tariff import Tariff

MAX_RACES = 5
MAX_DETAIL = 2000


class TooManyRaces(Exception):
    """Raised when other workers keep writing to this supply point. Retry the job."""


def bill_row(
    line: Mapping[str, Any],
    at: RowAttempt,
    asked_at: datetime,
    tariff: Tariff,
    stores: BillingStores,
    now: datetime,
) -> JobResult:
    """Bills one line of a run's file, and records what became of it."""
    if refusal := line.get("refusal"):
        result = refused(line["job"], Problem(refusal["code"], verbatim(refusal["detail"])))
    else:
        result = bill_job(line["job"], JobSource(asked_at, at.run, at.row), tariff, stores.bills, now, at)
    if result.outcome != "billed":
        stores.runs.record(at, result)
    return result


def bill_job(
    document: object,
    source: JobSource,
    tariff: Tariff,
    bills: BillStore,
    now: datetime,
    at: RowAttempt | None = None,
) -> JobResult:
    """Bills a job as decoded from JSON. A refusal is a result; whatever this raises is a fault."""
    try:
        job = parse(Job, document)
        for _ in range(MAX_RACES):
            if result := _try_once(job, source, tariff, bills, now, at):
                return result
    except Problem as problem:
        return refused(document, problem)
    raise TooManyRaces


def refused(document: object, problem: Problem) -> JobResult:
    """Gives the result of a job that a problem stopped, with whatever tells whose job it was."""
    given = document if isinstance(document, dict) else {}
    point, name = given.get("supply_point"), given.get("name")
    return JobResult(
        outcome="waiting" if problem.code == "rate_not_published" else "rejected",
        supply_point=point if isinstance(point, str) and SUPPLY_POINT.fullmatch(point) else None,
        name=_printable(name, 100) if isinstance(name, str) else None,
        code=problem.code,
        detail=_printable(problem.detail, MAX_DETAIL),
    )


def _printable(text: str, most: int) -> str:
    """Makes text safe for a terminal, since what was refused may hold anything."""
    return "".join(character if character.isprintable() else " " for character in text[:most])


def _try_once(
    job: Job, source: JobSource, tariff: Tariff, bills: BillStore, now: datetime, at: RowAttempt | None
) -> JobResult | None:
    """Reads the history, decides and writes. Gives None if another worker wrote to the history first."""
    history, document = BillHistory(bills.entries(job.supply_point)), job.document()
    content = content_of(document)
    if earlier := history.repeat_of(content, job.correction, source.run):
        return _already_billed(job, history, earlier, source)

    replaced = history.to_replace(job)
    carried = history.to_carry(job, replaced)
    priced = price_request(job.request, tariff.terms, tariff.rates)
    bill = priced.shown()
    invoice = invoice_of(bill.total, priced.terms.tax_percent, history.carried_lines(carried), job.extras)
    figures = digest(figures_of(bill, invoice))
    if replaced:
        if (replaced.content, replaced.figures) == (content, figures):
            return _already_billed(job, history, replaced, source)
        if source.run and replaced.source.run == source.run:
            raise conflict(replaced, message("two rows of this file give other content for it"))
        if replaced.source.asked_at > source.asked_at:
            raise conflict(replaced, message("it was asked for after this correction was"))

    entry = HistoryEntry(
        number=len(history.entries) + 1,
        days=priced.billed,
        month=bill.bill_month,
        revision=replaced.revision + 1 if replaced else 1,
        replaces=replaced.number if replaced else None,
        content=content,
        figures=figures,
        customer=job.customer,
        correction=job.correction and correction_of(job.correction, source.run),
        amounts=amounts_of(invoice),
        carried=carried,
        source=source,
    )
    result = JobResult(
        outcome="billed",
        supply_point=job.supply_point,
        number=entry.number,
        total=invoice.total,
        tax=invoice.tax,
        difference=history.difference(entry),
        detail=" ".join(sorted({*(note.code for note in bill.notes), *history.notes_on(job, entry)})) or None,
    )
    stored = StoredBill(
        supply_point=job.supply_point, entry=entry, billed_at=now, job=document, bill=bill, invoice=invoice
    )
    appended = bills.append(stored, (at, result) if at else None)
    if appended is Appended.ROW_SETTLED:
        return JobResult(outcome="already_billed")  # The other delivery's result stands, so this is not kept.
    return result if appended is Appended.STORED else None


def _already_billed(job: Job, history: BillHistory, entry: HistoryEntry, source: JobSource) -> JobResult:
    latest, detail = history.latest_of(entry), None
    if latest is not entry:
        detail = message("corrected since, to revision {revision}", revision=latest.revision)
    elif source.run and entry.source.run == source.run:
        detail = message("repeats row {row}", row=entry.source.row)
    return JobResult(
        outcome="already_billed", supply_point=job.supply_point, number=latest.number, detail=detail
    )
