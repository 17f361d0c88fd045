"""The two sources that most use cases read, as one value."""

from typing import NamedTuple

from yakkan.rates.rate import RateSource
from yakkan.terms.source import TermsSource


class Tariff(NamedTuple):
    """Where terms and rates are found."""

    terms: TermsSource
    rates: RateSource
