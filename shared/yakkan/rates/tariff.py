"""The two sources that most use cases read, as one value."""

from typing import NamedTuple

from yakkan.rates.rate import RateSource
from yakkan.terms.source import TermsSource


class Tariff(NamedTuple):
    terms: TermsSource
    rates: RateSource
