"""What the use cases need from wherever terms are kept. Rates come from `rates.rate.RateSource`."""

from collections.abc import Sequence
from typing import Protocol

from yakkan.terms.model import Terms


class TermsSource(Protocol):
    """Holds terms, as a folder or a table does."""

    def ids(self) -> Sequence[str]:
        """Gives the id of every set of terms, sorted."""

    def versions(self, terms_id: str) -> Sequence[Terms]:
        """Gives the latest revision of each version, oldest version first. An unknown id has none.

        Return the same objects while nothing has changed: each is compiled once, on first use.
        """
