"""A retailer's published unit prices, month by month, with their working and earlier revisions."""

from collections.abc import Callable, Sequence
from typing import Any, Literal

from yakkan.core.calendar import Month
from yakkan.core.money import yen_text
from yakkan.core.problems import Problem
from yakkan.rates.definitions import Definition, definitions_for, state_series
from yakkan.rates.rate import LEVY_SERIES, Rate, subsidy_series
from yakkan.rates.request import RatesQuery
from yakkan.terms.revisions import Published
from yakkan.terms.source import TermsSource
from yakkan.terms.use_cases import versions_of

History = Callable[[str], Sequence[Published[Rate]]]
Reader = Literal["partner", "operator", "offline"]

RECENT_MONTHS = 13
_PUBLIC_BASIS = (
    "clause",
    "terms_version",
    "window",
    "inputs",
    "import_prices",
    "average_fuel_price",
    "working",
)
_STATE_LABELS = {
    LEVY_SERIES: "再生可能エネルギー発電促進賦課金単価",
    subsidy_series("low"): "国の支援による値引き単価（低圧）",
    subsidy_series("high"): "国の支援による値引き単価（高圧）",
}


def published_rates(
    terms_id: str, query: RatesQuery, source: TermsSource, history: History, reader: Reader
) -> dict[str, Any]:
    versions = versions_of(source, terms_id, "not_found")
    newest = versions[-1]
    if query.area and not any(query.area in terms.areas for terms in versions):
        raise Problem.at("area", f"must be one of {', '.join(newest.areas)} for {terms_id}")
    every = (Definition(terms, unit) for terms in versions for unit in terms.unit_prices)
    own = {
        each.series: _heading(each)
        for each in every
        if not query.area or each.unit.area in (query.area, None)
    }
    headings = own | {series: _state_heading(series) for terms in versions for series in state_series(terms)}

    revisions: dict[str, dict[Month, list[Published[Rate]]]] = {series: {} for series in headings}
    for series, by_month in revisions.items():
        for each in history(series):
            by_month.setdefault(each.content.month, []).append(each)
    months = query.months
    if not months:
        known = [m for series in own for m in revisions[series]] or list(revisions[LEVY_SERIES])
        months = list(max(known).plus(1 - RECENT_MONTHS).through(max(known))) if known else []
    defined = {month: definitions_for(versions, month) for month in months}
    units = [
        {
            **headings[series],
            "months": [_record(by_month, month, reader) for month in months if month in by_month],
            "unpublished": [
                month
                for month in months
                if month not in by_month and (series not in own or series in defined[month])
            ],
        }
        for series, by_month in revisions.items()
    ]
    return {"terms": terms_id, "retailer": newest.retailer, "title": newest.title, "units": units}


def _heading(definition: Definition) -> dict[str, Any]:
    terms, unit = definition
    return {
        "series": definition.series,
        "name": unit.name,
        "label": unit.label,
        "kind": unit.kind,
        "clause": unit.clause,
        "area": unit.area,
        "plan": unit.plan,
        "plan_name": unit.plan and terms.plans[unit.plan].name,
        "transitional": unit.transitional,
        "month_of": definition.month_meaning,
    }


def _state_heading(series: str) -> dict[str, Any]:
    return {
        "series": series,
        "name": series.partition(".")[0],
        "label": _STATE_LABELS[series],
        "kind": "state",
        **dict.fromkeys(("clause", "area", "plan", "plan_name")),
        "transitional": False,
        "month_of": "bill",
    }


def _record(by_month: dict[Month, list[Published[Rate]]], month: Month, reader: Reader) -> dict[str, Any]:
    # The change is worked out on reading, as the month before may be filled in or corrected later.
    *earlier, current = by_month[month]
    before = by_month[month.plus(-1)][-1].content.value if month.plus(-1) in by_month else None
    return {
        "month": month,
        **_revision(current, reader),
        "previous": None if before is None else yen_text(before),
        "change": None if before is None else yen_text(current.content.value - before),
        "earlier_revisions": [_revision(each, reader) for each in earlier],
    }


def _revision(published: Published[Rate], reader: Reader) -> dict[str, Any]:
    rate = published.content
    basis = rate.basis or {"inputs": [], "working": []}
    record = {
        "value": yen_text(rate.value),
        "revision": rate.revision,
        "origin": rate.origin,
        "programme": rate.programme,
        "published_at": None if reader == "offline" else published.published_at.isoformat(timespec="seconds"),
        **{name: basis.get(name) for name in _PUBLIC_BASIS},
    }
    if reader != "partner":
        record |= {
            "reason": rate.reason,
            "signed_by": rate.signed_by,
            "confidential": basis.get("confidential"),
        }
    return record
