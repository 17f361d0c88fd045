"""Runs and stored bills."""

from typing_extensions import TypedDict

from infra.openapi.answers.pricing import Bill
from infra.openapi.answers.values import Amount, Date, Instant, Line, Month
from yakkan.billing.job import Job


class RunStatus(TypedDict):
    """`submitted` is `billed`, `already_billed`, `rejected` and `pending`. `waiting` rows are pending."""

    run: str
    file: str
    submitted_at: Instant
    pinned_at: list[Instant]
    submitted: int
    billed: int
    already_billed: int
    rejected: int
    pending: int
    waiting: int
    total: int
    tax: int
    corrected: int
    difference: int
    notes: dict[str, int]


class BillSummary(TypedDict):
    """`replaces`, `replaced_by` and `carried_by` are numbers of this supply point's bills."""

    number: int
    revision: int
    bill_month: Month
    first_day: Date
    last_day: Date
    total: int
    replaces: int | None
    replaced_by: int | None
    difference: int | None
    carried_by: int | None
    run: str | None
    row: int | None


class BillList(TypedDict):
    supply_point: str
    bills: list[BillSummary]


class InvoiceLine(Line):
    tax_percent: str | None


class TaxedAmount(TypedDict):
    tax_percent: str
    total: int
    tax: int


class Invoice(TypedDict):
    """What the customer pays: the bill, and these `lines` beside it."""

    lines: list[InvoiceLine]
    taxed: list[TaxedAmount]
    untaxed: int
    total: int
    tax: int


class LineChange(TypedDict):
    code: str
    label: str
    before: Amount
    after: Amount
    difference: Amount


class StoredBill(BillSummary):
    """Only a correction has `changes`."""

    supply_point: str
    billed_at: Instant
    job: Job
    bill: Bill
    invoice: Invoice
    changes: list[LineChange] | None
