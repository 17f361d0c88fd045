"""Published unit prices and their notices, for partners."""

from typing import NamedTuple

from yakkan.core.calendar import Month
from yakkan.core.messages import cause_of
from yakkan.core.problems import Problem
from yakkan.platform.http.routing import Call, Reply, Routes
from yakkan.rates.files.notice import notice_csv, notice_html
from yakkan.rates.request import NoticeQuery, RatesQuery
from yakkan.rates.result import Rates
from yakkan.rates.use_cases.history import History, published_rates
from yakkan.rates.use_cases.notice import notice_of, notice_query
from yakkan.terms.source import TermsSource


class PublishedRates(NamedTuple):
    """What the partners' routes depend on."""

    terms: TermsSource
    history: History


routes = Routes[PublishedRates]("partner")


@routes.add(
    "GET",
    "/v1/terms/{terms}/rates",
    "List published unit prices, with their working and revisions",
    query=RatesQuery,
    problems=("invalid_request", "not_found"),
)
def get_rates(call: Call, needs: PublishedRates) -> Rates:
    return published_rates(call.path["terms"], call.query(RatesQuery), needs.terms, needs.history)


@routes.add(
    "GET",
    "/v1/terms/{terms}/notices/{month}",
    "Get a month's notice of unit prices, as HTML or CSV",
    query=NoticeQuery,
    problems=("invalid_request", "not_found", "rate_not_published"),
)
def get_notice(call: Call, needs: PublishedRates) -> Reply:
    query = call.query(NoticeQuery)
    try:
        month = Month.parse(call.path["month"])
    except ValueError as error:
        raise Problem.at("month", cause_of(error)) from None
    recent = notice_query(month, query.area)
    notice = notice_of(published_rates(call.path["terms"], recent, needs.terms, needs.history), month)
    text = notice_csv(notice) if query.format == "csv" else notice_html(notice)
    return Reply(text, f"text/{query.format}; charset=utf-8")
