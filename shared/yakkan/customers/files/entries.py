"""Turns each row of a table of contracts, or each line of JSON, into an entry."""

import io
from collections.abc import Collection, Iterator
from typing import Any

from yakkan.billing.files.customer_file import columns as shared
from yakkan.billing.files.customer_file.columns import Column, _choice, _day, _number, _text
from yakkan.billing.files.customer_file.names import Names
from yakkan.core.messages import cause_of, joined, message
from yakkan.core.problems import Problem
from yakkan.customers.use_cases.writing import ReadRow
from yakkan.platform.request_file import read_requests
from yakkan.platform.spreadsheets import heading_key, open_table
from yakkan.platform.spreadsheets.cells import filled
from yakkan.terms.source import TermsSource

_SHARED = (
    "supply_point customer_number name address note terms plan amperes kva kw area payment options levy_relief "
    "supply_start supply_end demand_history prices.base prices.tiers power_factor fee fee_tax correction format"
)
COLUMNS = {
    name: shared.COLUMNS[name]._replace(
        path=shared.COLUMNS[name]
        .path.removeprefix("request.")
        .removeprefix("contract.")
        .removeprefix("usage."),
        headings=tuple(each for each in shared.COLUMNS[name].headings if each != "account number"),
    )
    for name in _SHARED.split()
} | {
    "from": _day("from", "契約変更日"),
    "notice_on": _day("notice_on", "申出日"),
    "end_reason": Column("end_reason", (), filled),
    "reading_day": _number("reading_day", ("日",), "検針基準日"),
    "has_supply": Column("has_supply", (), shared._YES),
    "kana": Column("kana", ("フリガナ",), _text),
    "kind": Column("kind", (), _choice({"person": "person 個人", "company": "company 法人"})),
    **{
        name: Column(f"bank.{name}", (), _text)
        for name in ("bank_code", "branch_code", "account_type", "account_number", "account_name")
    },
}
REQUIRED = ("customer_number", "name", "supply_point", "terms", "plan", "supply_start")
TEMPLATE = ",".join(REQUIRED) + "\r\n"


def read_entries(
    stream: io.BufferedReader,
    terms: TermsSource,
    *,
    sheet: str | None = None,
    ignored: Collection[str] = (),
    correction: str | None = None,
) -> Iterator[ReadRow]:
    """Yields each row as an entry, and raises a problem with the whole file."""
    given = {"correction": correction} if correction else {}
    if stream.peek(1).startswith(b"{"):
        for number, document in read_requests(stream):
            yield (
                (number, None, document)
                if isinstance(document, Problem)
                else (number, given | document, None)
            )
        return
    names = Names(terms)
    aliases = {name: column.headings for name, column in COLUMNS.items()}
    with open_table(stream, aliases, required=REQUIRED, sheet=sheet) as table:
        columns = {position: COLUMNS[name] for name, position in table.columns.items()}
        for position, heading in enumerate(table.header.cells):
            if position not in columns and heading_key(heading) not in map(heading_key, ignored):
                if not (named := shared.named_column(heading)):
                    raise table.header.problem(message("{column}, is not known", column=heading))
                columns[position] = named._replace(path=named.path.removeprefix("request.contract."))
        for row in table.rows:
            entry: dict[str, Any] = dict(given)
            try:
                for position, column in columns.items():
                    if text := row.cell(position):
                        parent, _, name = column.path.rpartition(".")
                        (entry.setdefault(parent, {}) if parent else entry)[name] = column.read(text)
                entry |= entry.pop("capacity", {})
            except ValueError as error:
                yield (
                    row.number,
                    entry,
                    Problem("invalid_request", joined(": ", [table.header.cells[position], cause_of(error)])),
                )
            else:
                yield row.number, entry, None
