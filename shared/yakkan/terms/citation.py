"""How a result names the version of the terms that it comes from."""

from datetime import date
from typing import TypedDict

from pydantic import Field

from yakkan.core.records import Record
from yakkan.terms.model import Terms


class Citation(Record):
    """The fields with which a result begins."""

    terms: str = Field(description="The id of the terms.")
    terms_version: date = Field(description="The day from which this version is in force.")
    terms_revision: int = Field(description="Counts the corrections of this version, from 1.")
    retailer: str = Field(description="The retailer's name.")


class _Fields(TypedDict):
    terms: str
    terms_version: date
    terms_revision: int
    retailer: str


def cite(terms: Terms) -> _Fields:
    """Gives the keyword arguments of a `Citation`."""
    return {
        "terms": terms.id,
        "terms_version": terms.effective,
        "terms_revision": terms.revision,
        "retailer": terms.retailer,
    }
