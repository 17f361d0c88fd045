"""What is worth saying of a file as a whole, gathered while its rows are read."""

from collections.abc import Iterable, Iterator
from typing import Any

from yakkan.billing.ports import ReadRow
from yakkan.core.calendar import Month
from yakkan.core.fields import parse
from yakkan.core.problems import Problem
from yakkan.pricing.request import PriceRequest
from yakkan.pricing.use_cases import price_request
from yakkan.rates.tariff import Tariff

ROWS_NAMED = 10


class SomeRows:
    """A count of rows, and the numbers of the first few, or of their customers."""

    def __init__(self) -> None:
        self.count = 0
        self.first: list[int | str] = []

    def add(self, row: int | str) -> None:
        self.count += 1
        if len(self.first) < ROWS_NAMED:
            self.first.append(row)


class FileSurvey:
    """Finds the rows with no name and, given a tariff, the published unit prices that the rows use."""

    def __init__(self, tariff: Tariff | None) -> None:
        self.nameless = SomeRows()
        self.rates_used: set[tuple[str, Month]] = set()
        self._tariff = tariff
        self._priced: set[str] = set()

    def watch(self, rows: Iterable[ReadRow]) -> Iterator[ReadRow]:
        """Passes the rows on unchanged."""
        for number, job, problem in rows:
            if isinstance(job, dict) and not problem:
                if not job.get("name"):
                    self.nameless.add(number)
                if self._tariff:
                    self._sample(job.get("request"), self._tariff)
            yield number, job, problem

    def _sample(self, document: object, tariff: Tariff) -> None:
        """Prices one row of each kind, so that a stack's bills need not all be read back."""
        try:
            kind = _kind_of(document)
        except (AttributeError, KeyError, TypeError):  # Billing will say what is wrong with it.
            return
        if kind in self._priced:
            return
        try:
            priced = price_request(parse(PriceRequest, document), tariff.terms, tariff.rates)
        except Problem as problem:
            if problem.code != "rate_not_published":
                return
        else:
            self.rates_used |= {(rate.series, rate.month) for _, rate in priced.rates if rate.revision}
        self._priced.add(kind)


def _kind_of(request: Any) -> str:
    """Gives what decides the series and months that a request uses."""
    contract, period = request.get("contract", {}), request["period"]
    plans = [request["plan"], *(change.get("plan") for change in contract.get("changes", ()))]
    days = [period["previous_reading"], period["reading"], period.get("bill_month")]
    moves = [str(contract.get(name))[:7] for name in ("supply_start", "supply_end")]
    given = [
        (name, isinstance(each, dict) and [*each]) for name, each in request.get("unit_prices", {}).items()
    ]
    return repr((request["terms"], plans, contract.get("area"), contract.get("options"), days, moves, given))
