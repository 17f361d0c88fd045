"""Refuses a name that nothing answers to, which would otherwise be passed over in silence."""

from collections.abc import Collection, Mapping

from yakkan.comparison.months import UsedMonths
from yakkan.comparison.request import ComparisonRequest
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.pricing.compiled_plan import COMMON_OPTIONS, COMMON_UNIT_PRICES
from yakkan.pricing.request import GivenUnitPrice
from yakkan.terms.model import STATE_UNIT_PRICES
from yakkan.terms.source import TermsSource


def check_names(request: ComparisonRequest, usage: UsedMonths, source: TermsSource) -> None:
    """Raises `Problem` at the first unknown terms, plan, option, unit price or month."""
    ids, offers = source.ids(), request.named_offers()
    for index, terms_id in enumerate(request.terms or ()):
        _known(f"terms[{index}]", terms_id, ids)
    for field, offer in offers.items():
        _known(f"{field}.terms", offer.terms, ids if field.startswith("current") else request.terms or ids)
        _known(f"{field}.plan", offer.plan, {plan for v in source.versions(offer.terms) for plan in v.plans})

    in_play = {*(request.terms or ids), *(offer.terms for offer in offers.values())}
    versions = [terms for terms_id in in_play for terms in source.versions(terms_id)]
    options = COMMON_OPTIONS.union(*(v.options_of(plan) for v in versions for plan in v.plans.values()))
    for index, option in enumerate(request.options):
        _known(f"options[{index}]", option, options)
    units = COMMON_UNIT_PRICES.union(unit.name for terms in versions for unit in terms.unit_prices)
    _check_unit_prices("assume", request.assume.unit_prices, units)
    for field, offer in offers.items():
        _check_unit_prices(field, offer.unit_prices, units)

    paid = request.current.months if request.current else None
    if paid is not None and (odd := paid.keys() ^ {each.month for each in usage.months}):
        detail = message("must have the same months as the usage; check {month}", month=min(odd))
        raise Problem.at("current.months", detail)


def _known(field: str, name: str, known: Collection[str]) -> None:
    if not known:
        raise Problem.at(field, message("{name} is not known here; there are none", name=name))
    if name not in known:
        names = ", ".join(sorted(known))
        raise Problem.at(
            field, message("{name} is not known here; there are {names}", name=name, names=names)
        )


def _check_unit_prices(place: str, given: Mapping[str, GivenUnitPrice], known: Collection[str]) -> None:
    for name, price in given.items():
        _known(f"{place}.unit_prices.{name}", name, known)
        lowest = min(price.values(), default=0) if isinstance(price, dict) else price
        if lowest < 0 and name in (*STATE_UNIT_PRICES, "market_average"):
            raise Problem.at(f"{place}.unit_prices.{name}", message("must not be negative"))
