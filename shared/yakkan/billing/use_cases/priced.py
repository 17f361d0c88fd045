"""What follows from a row alone, whatever its supply point's history: its bill, and some of its checks."""

from collections.abc import Iterator, Sequence
from datetime import date

from yakkan.billing.basis import as_issued, riding_lines
from yakkan.billing.checks import BillFacts, FailedCheck, checks_alone, facts_of
from yakkan.billing.invoice import ExtraLine, figures_of, invoice_of
from yakkan.billing.job import digest
from yakkan.billing.result import Invoice, InvoiceLine
from yakkan.billing.rows import Row, wait_for_reading
from yakkan.core.problems import Problem
from yakkan.pricing.exact_bill import ExactBill
from yakkan.pricing.result import Bill
from yakkan.pricing.use_cases import price_request, terms_pricing
from yakkan.rates.tariff import Tariff


class PricedRow:
    """A row's bill, once `steps` has run to its end."""

    exact: ExactBill
    bill: Bill
    facts: BillFacts
    facts_text: str
    failed: Sequence[FailedCheck]

    def __init__(self, row: Row) -> None:
        self._row = row
        self._plain: tuple[Invoice, str] | None = None

    def steps(self, tariff: Tariff, issued_on: date) -> Iterator[None]:
        """Works it out, with a pause after each step. Raises `Problem`, or `MustWait` for a month's row."""
        job, request, basis = self._row.job, self._row.job.request, self._row.basis
        try:
            terms_pricing(tariff.terms, request.terms, request.period, request.contract).check_billable()
            self.exact = price_request(request, tariff.terms, tariff.rates)
        except Problem as problem:
            raise wait_for_reading(problem) if basis else problem from None
        yield
        self.bill = as_issued(self.exact.shown(), basis)
        yield
        self.facts = facts_of(job, self.bill)
        self.facts_text = self.facts.model_dump_json(exclude_none=True)
        yield
        self.failed = checks_alone(job, self.exact, tariff.rates, issued_on)
        yield
        self._plain = self.invoice_with((), ())

    def invoice_with(self, carried: Sequence[ExtraLine], late: Sequence[InvoiceLine]) -> tuple[Invoice, str]:
        """Gives the invoice with those differences and late charges, and the digest of its figures."""
        if self._plain and not (carried or late):
            return self._plain
        riding = [*carried, *riding_lines(self._row.basis, late)]
        invoice = invoice_of(self.bill.total, self.exact.terms.tax_percent, riding, self._row.job.extras)
        return invoice, digest(figures_of(self.bill, invoice))
