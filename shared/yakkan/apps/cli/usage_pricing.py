"""`yakkan price --usage`. It is loaded only when that option is given."""

from collections.abc import Mapping
from itertools import groupby
from pathlib import Path

import typer

from yakkan.apps.cli.bill_view import bill_text
from yakkan.apps.cli.months_view import months_text
from yakkan.apps.cli.requests import remark, report, requests_in
from yakkan.apps.cli.speech import say
from yakkan.apps.cli.usage_option import read_usage
from yakkan.core.calendar import Span, days_text
from yakkan.core.fields import parse
from yakkan.core.messages import joined, message
from yakkan.core.problems import Problem
from yakkan.metering.record import MeterRecord
from yakkan.metering.request import MeteredRequest
from yakkan.metering.use_cases.pricing import PricedMonths, price_months, price_period
from yakkan.platform.json_text import write_json
from yakkan.pricing.exact_bill import ExactBill
from yakkan.rates.tariff import Tariff


def price_from_usage(
    file: str,
    usage: Path,
    tariff: Tariff,
    options: Mapping[str, object],
    *,
    as_json: bool,
    reading_day: int | None,
) -> None:
    """Prints the bills of each request in the file, and exits 1 if any is refused."""
    requests = list(requests_in(file))
    try:
        record = read_usage(usage, options)
    except Problem as problem:
        for _ in requests if as_json else [None]:
            report(problem, as_json, usage.name)
        raise typer.Exit(1) from None
    refused = False
    for index, (line, document) in enumerate(requests):
        if index and not as_json:
            say()
        try:
            refused |= not _answer(document, record, tariff, reading_day, as_json)
        except Problem as problem:
            refused = True
            report(problem, as_json, message("request at line {line}", line=line))
    if refused:
        raise typer.Exit(1)


def _answer(
    document: object, record: MeterRecord, tariff: Tariff, reading_day: int | None, as_json: bool
) -> bool:
    """Prints the request's bills, and tells whether every one was priced."""
    if isinstance(document, Problem):
        raise document
    request = parse(MeteredRequest, document)
    if request.period is None:
        months = price_months(request, record, tariff.terms, tariff.rates, reading_day or 1)
        (_print_lines if as_json else _print_table)(months)
        for days in months.left_over:
            before_history = (
                request.contract.demand_history is not None and days.end <= months.outcomes[0][0].start
            )
            left = message("left over and not priced: {days}", days=days_text(days))
            caution = message("their demand counts only if contract.demand_history has it")
            remark(joined("; ", [left, caution]) if before_history else left)
        return all(isinstance(outcome, ExactBill) for _, outcome in months.outcomes)
    if reading_day is not None:
        raise Problem.at(
            "period", message("sets the reading days itself; leave out either it or --reading-day")
        )
    bill = price_period(request, record, tariff.terms, tariff.rates).shown()
    say(write_json(bill) if as_json else bill_text(bill))
    return True


def _print_lines(months: PricedMonths) -> None:
    for days, outcome in months.outcomes:
        say(
            write_json(
                outcome.within(days_text(days)).document()
                if isinstance(outcome, Problem)
                else outcome.shown()
            )
        )


def _print_table(months: PricedMonths) -> None:
    if bills := [outcome for _, outcome in months.outcomes if isinstance(outcome, ExactBill)]:
        say(months_text(bills))
    # Months in a row that are refused for the same cause are reported once.
    for _, group in groupby(months.outcomes, lambda pair: isinstance(pair[1], Problem) and pair[1].detail):
        spans, outcomes = zip(*group, strict=True)
        if isinstance(outcomes[0], Problem):
            report(outcomes[0], False, days_text(Span(spans[0].start, spans[-1].end)))
