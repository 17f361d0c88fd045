"""A job on its way to a bill, and the result of one that is refused."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from yakkan.billing.basis import content_with, with_total
from yakkan.billing.checks import CheckRefusal, FailedCheck
from yakkan.billing.history import BillHistory, HistoryEntry, JobSource
from yakkan.billing.job import Job, content_of, digest
from yakkan.billing.result import BillBasis, JobResult
from yakkan.core.calendar import Span
from yakkan.core.fields import SUPPLY_POINT
from yakkan.core.messages import Message, message
from yakkan.core.problems import Problem

MAX_DETAIL = 2000
_MOST_ZEROS = 22


class MustWait(Exception):
    """Raised for a month's bill that can be made once something else is stored."""

    def __init__(self, code: str, detail: Message) -> None:
        super().__init__(code, detail)
        self.code = code
        self.detail = detail


def wait_for_reading(problem: Problem) -> Problem | MustWait:
    """Turns the refusal of a stored reading into a wait for a fuller one. Any other stays as it is."""
    if problem.code != "invalid_request" or not any(
        each.field.startswith("usage.") for each in problem.errors
    ):
        return problem
    detail = message(
        "{cause}. Add that to the reading with `yakkan readings add`, with --correct if it replaces a "
        "figure. A table has the columns power_factor, max_demand_kw, bands.NAME and reserve_bands.NAME",
        cause=problem.detail,
    )
    return MustWait("incomplete_usage", detail)


@dataclass(frozen=True, slots=True, eq=False)
class Row:
    """A job that could be read. `position` is its place in its file."""

    position: int
    source: JobSource
    job: Job
    document: dict[str, Any]
    content: str
    days: Span
    customer: str
    basis: BillBasis | None = None
    failed: Sequence[FailedCheck] = ()  # What was found in making a month's job.

    @classmethod
    def of_job(cls, job: Job, position: int, source: JobSource) -> Self:
        """Takes a job that a file or another system gave."""
        document = job.document()
        return cls(position, source, job, document, content_of(document), job.days, job.customer)

    @classmethod
    def of_contract(
        cls, job: Job, basis: BillBasis, position: int, source: JobSource, failed: Sequence[FailedCheck]
    ) -> Self:
        """Takes a job that a month made."""
        document = with_total(job).document()
        content = content_with(document, basis)
        return cls(position, source, job, document, content, job.days, job.customer, basis, failed)


def differs_in_zeros(number: str | None, customer: str) -> bool:
    """Tells whether that is the digest of this customer number with more or fewer leading zeros."""
    if not number or digest(number) == customer:
        return False
    return any(digest("0" * zeros + number.lstrip("0")) == customer for zeros in range(_MOST_ZEROS))


def supply_point_in(document: object) -> str | None:
    """Gives the supply point of a job as decoded from JSON, if it has a valid one."""
    point = document.get("supply_point") if isinstance(document, dict) else None
    return point if isinstance(point, str) and SUPPLY_POINT.fullmatch(point) else None


def refused(document: object, problem: Problem | CheckRefusal | MustWait) -> JobResult:
    """Gives the result of a job that was stopped, with whatever tells whose job it was."""
    given = document if isinstance(document, dict) else {}
    name, number = given.get("name"), given.get("customer_number")
    return JobResult(
        outcome="waiting"
        if isinstance(problem, MustWait) or problem.code == "rate_not_published"
        else "rejected",
        supply_point=supply_point_in(given),
        name=_printable(name, 100) if isinstance(name, str) else None,
        customer_number=_printable(str(number), 100) if isinstance(number, str | int) else None,
        code=problem.code,
        detail=_printable(problem.detail, MAX_DETAIL),
    )


def cancelled_result(whose: Mapping[str, Any], history: BillHistory, entry: HistoryEntry) -> JobResult:
    """Gives the result of a month's row that cancelled a bill, and made none."""
    return JobResult(
        outcome="billed",
        supply_point=whose["supply_point"],
        name=whose.get("name"),
        customer_number=whose.get("customer_number"),
        number=entry.number,
        cancels=entry.cancels,
        difference=history.difference(entry),
    )


def _printable(text: str, most: int) -> str:
    """Makes text safe for a terminal, since what was refused may hold anything."""
    return "".join(character if character.isprintable() else " " for character in text[:most])
