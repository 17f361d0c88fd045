"""Terms and plans by the names that people know them by. A name must fit exactly one; none is guessed."""

import re
from collections.abc import Sequence
from functools import lru_cache

from yakkan.core.messages import joined, message
from yakkan.platform.spreadsheets import heading_key, plain
from yakkan.platform.spreadsheets.cells import quoted
from yakkan.terms.source import TermsSource

_ID = re.compile(r"[a-z][a-z0-9_-]*")
_COMPANY = re.compile(r"(?:株式|合同|有限)会社|\((?:株|同|有)\)")
_PLAN = re.compile(r"^(?:プラン|plan)|(?:プラン|plan)$")
_CACHED = 1024

# Each id, its name, and the keys of what it may be called.
_Known = Sequence[tuple[str, str, set[str]]]


class Names:
    """Gives ids. What is written as an id already is left for pricing to judge, and reads no terms."""

    def __init__(self, source: TermsSource) -> None:
        self._source = source
        # Not tuning: without these, each row would list and read every version of the terms again.
        self._retailers = lru_cache(1)(self._read_retailers)
        self._plans = lru_cache(_CACHED)(self._read_plans)

    def terms(self, text: str) -> str:
        if _ID.fullmatch(text):
            return text
        return _the_one("約款 (terms)", text, _company_key(text), self._retailers())

    def plan(self, terms_id: str, text: str) -> str:
        if _ID.fullmatch(text):
            return text
        return _the_one("プラン (plan)", text, _plan_key(text), self._plans(terms_id))

    def _read_retailers(self) -> _Known:
        return [
            (terms.id, terms.retailer, {_company_key(terms.retailer), _company_key(terms.title)})
            for terms_id in self._source.ids()
            for terms in self._source.versions(terms_id)
        ]

    def _read_plans(self, terms_id: str) -> _Known:
        return [
            (plan_id, plan.name, {_plan_key(plan.name), _plan_key(plan_id)})
            for terms in self._source.versions(terms_id)
            for plan_id, plan in terms.plans.items()
        ]


def _company_key(text: str) -> str:
    return heading_key(_COMPANY.sub("", plain(text)))


def _plan_key(text: str) -> str:
    return _PLAN.sub("", heading_key(text))


def _the_one(column: str, text: str, key: str, known: _Known) -> str:
    fitting = {each: name for each, name, keys in known if key in keys}
    if len(fitting) == 1:
        return next(iter(fitting))
    choices = fitting or {each: name for each, name, _ in known}
    listed = ", ".join(f"{each} ({name})" for each, name in choices.items())
    if not choices:
        cause = message("{text} cannot be looked up, as its terms are not known", text=quoted(text))
    elif fitting:
        cause = message("{text} fits several; write one of {choices}", text=quoted(text), choices=listed)
    else:
        cause = message("{text} is not known; write one of {choices}", text=quoted(text), choices=listed)
    raise ValueError(joined(": ", [column, cause]))
