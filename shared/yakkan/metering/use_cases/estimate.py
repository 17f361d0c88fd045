"""Estimating use that a meter failed to record."""

from yakkan.core.fields import parse
from yakkan.metering.estimation import estimate_use
from yakkan.metering.request import EstimateRequest
from yakkan.metering.result import Estimate
from yakkan.terms.source import TermsSource, terms_in_force


def estimate(document: object, source: TermsSource) -> Estimate:
    """Answers a request for an estimate, under the terms in force at its end."""
    request = parse(EstimateRequest, document)
    return estimate_use(request, terms_in_force(source, request.terms, request.until, "until"))
