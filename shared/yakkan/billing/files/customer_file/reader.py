"""Turns each row of a customer file into a job. A bad row is handed on with its problem."""

import io
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from yakkan.billing.files.customer_file.assembly import assemble, name_by_id
from yakkan.billing.files.customer_file.columns import COLUMNS, GROUPS, REQUIRED
from yakkan.billing.job import JOB_FORMAT
from yakkan.core.problems import Problem
from yakkan.customers.files.names import Names
from yakkan.platform.spreadsheets.documents import TableKind, is_json_lines, read_json_lines, read_table
from yakkan.terms.source import TermsSource


class CustomerRow(NamedTuple):
    """A row as a job. With a `problem`, `job` holds only what could be read."""

    number: int
    job: Any
    problem: Problem | None


def read_customers(
    stream: io.BufferedReader,
    *,
    sheet: str | None = None,
    ignored: Collection[str] = (),
    correction: str | None = None,
    terms: TermsSource | None = None,
) -> Iterator[CustomerRow]:
    """Yields each row as a job, and raises a problem with the whole file.

    `correction` is the reason for each row that gives none. With `terms`, a table may give retailers and
    plans by name.
    """

    def finish(job: dict[str, Any]) -> None:
        assemble(job)
        if names:
            name_by_id(job["request"], names)

    names = Names(terms) if terms else None
    kind = TableKind(COLUMNS, REQUIRED, ("plan", "reading"), GROUPS, finish)
    given = {"format": JOB_FORMAT} | ({"correction": correction} if correction is not None else {})
    rows = read_json_lines(stream) if is_json_lines(stream) else read_table(stream, kind, sheet, ignored)
    for number, job, problem, _ in rows:
        yield CustomerRow(number, given | job if isinstance(job, dict) else job, problem)
