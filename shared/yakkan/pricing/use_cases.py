"""Pricing a request, by whichever way it came."""

from yakkan.core.fields import parse
from yakkan.pricing.engine import price_bill
from yakkan.pricing.exact_bill import ExactBill
from yakkan.pricing.request import PriceRequest
from yakkan.pricing.result import Bill
from yakkan.rates.rate import RateSource
from yakkan.terms.source import TermsSource
from yakkan.terms.use_cases import terms_in_force


def price(document: object, terms: TermsSource, rates: RateSource) -> Bill:
    """Gives the bill for a request as decoded from JSON. Raises `Problem` if it is refused."""
    return price_request(parse(PriceRequest, document), terms, rates).shown()


def price_request(request: PriceRequest, terms: TermsSource, rates: RateSource) -> ExactBill:
    return price_bill(
        request, terms_in_force(terms, request.terms, request.period.reading, "period.reading"), rates
    )
