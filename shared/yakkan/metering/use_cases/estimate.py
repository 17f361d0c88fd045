"""Estimating use that a meter failed to record."""

from typing import Any

from yakkan.core.fields import parse
from yakkan.metering.estimation import EstimateRequest, estimate_use
from yakkan.terms.source import TermsSource
from yakkan.terms.use_cases import terms_in_force


def estimate(document: object, source: TermsSource) -> dict[str, Any]:
    request = parse(EstimateRequest, document)
    return estimate_use(request, terms_in_force(source, request.terms, request.until, "until"))
