"""Pricing a request, by whichever way it came."""

from yakkan.core.calendar import Month
from yakkan.core.fields import parse
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.pricing.dates import billed_span, early_end, version_pricing
from yakkan.pricing.engine import price_bill
from yakkan.pricing.exact_bill import ExactBill
from yakkan.pricing.request import Contract, Period, PriceRequest
from yakkan.pricing.result import Bill
from yakkan.pricing.revision import versions_spanned
from yakkan.pricing.sense import unlikely_in
from yakkan.rates.rate import RateSource
from yakkan.terms.model import Terms
from yakkan.terms.source import TermsSource, terms_in_force, versions_of


def price(document: object, terms: TermsSource, rates: RateSource) -> Bill:
    """Gives the bill for a request as decoded from JSON. Raises `Problem` if it is refused."""
    return price_with_notes(parse(PriceRequest, document), terms, rates).shown()


def price_with_notes(request: PriceRequest, terms: TermsSource, rates: RateSource) -> ExactBill:
    """Prices a request, and notes what looks wrong in it."""
    priced = price_request(request, terms, rates)
    priced.notes += [each.note for each in unlikely_in(request, priced)]
    return priced


def price_request(request: PriceRequest, terms: TermsSource, rates: RateSource) -> ExactBill:
    period, contract = request.period, request.contract
    version = terms_pricing(terms, request.terms, period, contract)
    if not version.splits_period:
        return price_bill(request, version, rates)
    first_day = billed_span(period, contract.supply_start, contract.supply_end).start
    return price_bill(
        request, version, rates, versions_spanned(terms.versions(version.id), version, first_day)
    )


def terms_pricing(source: TermsSource, terms_id: str, period: Period, contract: Contract) -> Terms:
    """Gives the version that prices the period, or raises `Problem`."""
    versions = versions_of(source, terms_id)
    if terms := version_pricing(versions, period, contract.supply_end):
        return terms
    if ended := early_end(period, contract.supply_end):
        first = terms_in_force(source, terms_id, ended, "contract.supply_end")
    else:
        first = terms_in_force(source, terms_id, period.reading, "period.reading")
    detail = message(
        "the prices of {terms} begin with the bill of {month}",
        terms=terms_id,
        month=Month.of(first.effective),
    )
    raise Problem.at(
        "period.bill_month" if period.bill_month else "period.reading", detail, "no_terms_in_force"
    )
