"""The engine in memory, from a validated request to a bill with its lines."""

import shutil
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from benchmarks import workloads
from benchmarks.clock import Result, cpu_seconds, take_turns
from benchmarks.peers import OpenFisca, PySam
from infra.local import ROOT
from yakkan.core.calendar import Month
from yakkan.core.fields import parse
from yakkan.pricing.request import PriceRequest
from yakkan.pricing.use_cases import price_request
from yakkan.rates.files.folder import Folder

_MONTHS = list(Month("2025-01").through(Month("2025-12")))


def totals(requests: Sequence[PriceRequest], folder: Folder | None = None) -> list[int]:
    folder = folder or Folder.bundled()
    return [price_request(request, folder, folder).total for request in requests]


def _seconds_a_bill(work: Callable[[], object], bills: int) -> Callable[[], float]:
    return lambda: cpu_seconds(work) / bills


def cross_check(peer: str, ours: Iterable[int], theirs: Iterable[float], yen: float) -> None:
    worst = max(abs(one - other) for one, other in zip(ours, theirs, strict=True))
    if worst > yen:
        raise SystemExit(f"{peer} and yakkan differ by {worst:,.2f} yen, where rounding explains {yen:,.0f}")


def faster(work: str, peer: str, ours: float, theirs: float, target: int = 3) -> Result:
    ratio = theirs / ours
    return Result(
        work,
        f"{1 / ours:,.0f}/s",
        f"{peer} {1 / theirs:,.0f}/s",
        f"{ratio:.1f}×",
        f"{target}× or more",
        ratio >= target,
    )


def tiered() -> Result:
    documents = list(workloads.tiered_requests(6000))
    requests = [parse(PriceRequest, document) for document in documents]
    inputs = [(document["contract"]["amperes"], document["usage"]["kwh"]) for document in documents[:2000]]
    peer = OpenFisca()

    def theirs() -> list[float]:
        return [peer.bill(amperes, kwh) for amperes, kwh in inputs]

    cross_check("OpenFisca", totals(requests[: len(inputs)]), theirs(), yen=2)
    ours, peers = take_turns(
        _seconds_a_bill(lambda: totals(requests), len(requests)), _seconds_a_bill(theirs, len(inputs))
    )
    return faster("Tiered bill", "OpenFisca", ours, peers)


def pysam_tiered() -> Callable[[], float]:
    """A timer of PySAM's seconds a tiered bill, once its answers have been checked.

    It runs for about ten seconds, like the commands beside it: a shared machine's speed comes and goes.
    """
    documents = list(workloads.tiered_requests(12 * 40))
    years = []
    for first in range(0, len(documents), 12):
        year, load = documents[first : first + 12], []
        for month, document in zip(_MONTHS, year, strict=True):
            document["contract"] = year[0]["contract"]
            hours = month.span.days * 24
            load += [document["usage"]["kwh"] / hours] * hours
        years.append(PySam.tiered(load, year[0]["contract"]["amperes"]))

    def theirs() -> list[float]:
        return [bill for year in years for bill in year.bills()]

    cross_check("PySAM", totals([parse(PriceRequest, document) for document in documents]), theirs(), yen=2)
    return _seconds_a_bill(lambda: [theirs() for _ in range(80)], 80 * len(documents))


def time_of_use() -> Result:
    sites = [workloads.site_year(seed) for seed in range(20)]
    months = [(month, half_hours) for site in sites for month, half_hours in site.items()]
    requests = [parse(PriceRequest, workloads.time_of_use_request(*month)) for month in months]
    years = [PySam.time_of_use([2.0 * kwh for month in site.values() for kwh in month]) for site in sites]

    def theirs() -> list[float]:
        return [bill for year in years for bill in year.bills()]

    # The terms round each of up to three bands by half a kWh, at up to 30.10 yen.
    cross_check("PySAM", totals(requests), theirs(), yen=48)
    full = [request for request in requests if len(request.usage.half_hours or ()) == 1488] * 6
    ours, peers = take_turns(
        _seconds_a_bill(lambda: totals(full), len(full)), _seconds_a_bill(theirs, len(months))
    )
    return faster("Time-of-use and demand bill", "PySAM", ours, peers)


def market(scratch: Path) -> Result:
    prices, data = workloads.spot_year(), scratch / "market"
    shutil.copytree(ROOT / "examples/plans/terms", data / "terms")
    (data / "rates").mkdir()
    (data / "rates/spot.csv").write_text(workloads.spot_file(prices), encoding="utf-8")
    folder, spot_sen = Folder(data), [sen for day in prices.values() for sen in day]
    sites = [workloads.household_year(seed) for seed in range(20)]
    requests = [
        parse(PriceRequest, workloads.market_request(*month)) for site in sites for month in site.items()
    ]
    years = [
        PySam.market([2.0 * kwh for month in site.values() for kwh in month], spot_sen) for site in sites
    ]

    def theirs() -> list[float]:
        return [bill for year in years for bill in year.bills()]

    # The terms round the bill's kWh by up to a half, at 19.26 yen, and cut two sums to the yen.
    cross_check("PySAM", totals(requests, folder), theirs(), yen=12)
    full = [request for request in requests if len(request.usage.half_hours or ()) == 1488] * 6
    ours, peers = take_turns(
        _seconds_a_bill(lambda: totals(full, folder), len(full)), _seconds_a_bill(theirs, len(requests))
    )
    return faster("Market-linked bill", "PySAM", ours, peers)
