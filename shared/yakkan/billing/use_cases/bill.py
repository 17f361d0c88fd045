"""Billing one job, once."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, Literal, NamedTuple, Protocol

from yakkan.billing.history import BillHistory, Entry, Origin, StoredBill, conflict, correction_of
from yakkan.billing.invoice import ExtraLine, amounts_of, extra_line, invoice
from yakkan.billing.job import Job, content_of, digest
from yakkan.billing.runs import Place, Result, RunStore
from yakkan.core.fields import SUPPLY_POINT, parse
from yakkan.core.problems import Problem
from yakkan.pricing.exact_bill import ExactBill
from yakkan.pricing.use_cases import price_request
from yakkan.rates.tariff import Tariff

MAX_RACES = 5
MAX_DETAIL = 2000

Appended = Literal["stored", "history_moved", "row_settled"]


class TooManyRaces(Exception):
    """Raised when other workers keep writing to this supply point. Retry the job."""


class BillStore(Protocol):
    def entries(self, supply_point: str) -> Sequence[Entry]:
        """The whole history, in order."""

    def bills(self, keys: Iterable[tuple[str, int]]) -> dict[tuple[str, int], StoredBill]:
        """By supply point and number."""

    def append(self, bill: StoredBill, row: tuple[Place, Result] | None) -> Appended:
        """Stores the bill, its entry and its row's result, all or none."""


class Book(NamedTuple):
    bills: BillStore
    runs: RunStore


def bill_row(
    line: dict[str, Any], place: Place, asked_at: datetime, tariff: Tariff, book: Book, now: datetime
) -> Result:
    """Bills one line of a run, and records what became of it."""
    if "refusal" in line:
        result = refused(line["job"], Problem(**line["refusal"]))
    else:
        result = bill_job(line["job"], Origin(asked_at, place.run, place.row), tariff, book.bills, now, place)
    if result.outcome != "billed":
        book.runs.record(place, result)
    return result


def bill_job(
    document: object,
    origin: Origin,
    tariff: Tariff,
    bills: BillStore,
    now: datetime,
    place: Place | None = None,
) -> Result:
    """A refusal is a result. Whatever this raises is a fault that may pass."""
    try:
        job = parse(Job, document)
        for _ in range(MAX_RACES):
            if result := _try_once(job, origin, tariff, bills, now, place):
                return result
    except Problem as problem:
        return refused(document, problem)
    raise TooManyRaces


def refused(document: object, problem: Problem) -> Result:
    given = document if isinstance(document, dict) else {}
    point, name = given.get("supply_point"), given.get("name")
    return Result(
        "waiting" if problem.code == "rate_not_published" else "rejected",
        point if isinstance(point, str) and SUPPLY_POINT.fullmatch(point) else None,
        _shown(name, 100) if isinstance(name, str) else None,
        code=problem.code,
        detail=_shown(problem.detail, MAX_DETAIL),
    )


def _shown(text: str, most: int) -> str:
    """What was refused may hold anything, and this goes to a terminal."""
    return "".join(character if character.isprintable() else " " for character in text[:most])


def _try_once(
    job: Job, origin: Origin, tariff: Tariff, bills: BillStore, now: datetime, place: Place | None
) -> Result | None:
    """None if another worker wrote to the history first."""
    history, document = BillHistory(bills.entries(job.supply_point)), job.document()
    content = content_of(document)
    if earlier := history.repeat_of(content, job.correction, origin.run):
        return _already_billed(job, history, earlier, origin)

    replaced = history.to_replace(job)
    carried = history.to_carry(job, replaced)
    priced = price_request(job.request, tariff.terms, tariff.rates)
    bill, owed = priced.document(), invoice_of(job, priced, history.carried_lines(carried))
    figures = digest(figures_of(bill, owed))
    if replaced:
        if (replaced.content, replaced.figures) == (content, figures):
            return _already_billed(job, history, replaced, origin)
        if origin.run and replaced.origin.run == origin.run:
            raise conflict(replaced, "two rows of this file give other content for it")
        if replaced.origin.asked_at > origin.asked_at:
            raise conflict(replaced, "it was asked for after this correction was")

    entry = Entry(
        number=len(history.entries) + 1,
        days=priced.billed,
        month=priced.bill_month,
        revision=replaced.revision + 1 if replaced else 1,
        replaces=replaced.number if replaced else None,
        content=content,
        figures=figures,
        customer=job.customer,
        correction=job.correction and correction_of(job.correction, origin.run),
        amounts=amounts_of(owed),
        carried=carried,
        origin=origin,
    )
    result = Result(
        "billed",
        job.supply_point,
        number=entry.number,
        total=owed["total"],
        tax=owed["tax"],
        difference=history.difference(entry),
        detail=" ".join(sorted({*(note.code for note in priced.notes), *history.doubts(job, entry)})) or None,
    )
    stored = StoredBill(job.supply_point, entry, document, bill, owed, now)
    appended = bills.append(stored, (place, result) if place else None)
    if appended == "row_settled":
        return Result("already_billed")  # Another delivery settled the row, so this is never recorded.
    return result if appended == "stored" else None


def _already_billed(job: Job, history: BillHistory, entry: Entry, origin: Origin) -> Result:
    latest, detail = history.latest_of(entry), None
    if latest is not entry:
        detail = f"corrected since, to revision {latest.revision}"
    elif origin.run and entry.origin.run == origin.run:
        detail = f"repeats row {entry.origin.row}"
    return Result("already_billed", job.supply_point, number=latest.number, detail=detail)


def invoice_of(job: Job, bill: ExactBill, carried: Sequence[ExtraLine]) -> dict[str, Any]:
    percent = bill.terms.tax_percent
    return invoice(bill.total, percent, [*carried, *(extra_line(extra, percent) for extra in job.extras)])


def figures_of(bill: dict[str, Any], owed: dict[str, Any]) -> dict[str, Any]:
    """What a bill states, without the wording, which a later release may improve."""
    return {
        **{name: bill[name] for name in ("billed", "kwh", "levy", "charge", "fees", "total", "tax")},
        "due_date": bill["due_date"],
        "lines": [(line["code"], line["amount"]) for line in (*bill["lines"], *owed["lines"])],
        "invoice": {name: owed[name] for name in ("taxed", "untaxed", "total", "tax")},
    }
