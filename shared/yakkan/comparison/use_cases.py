"""The use case: judge every plan, price those that fit, and rank them on the same months."""

from collections.abc import Iterator
from datetime import date
from typing import TYPE_CHECKING

from yakkan.comparison.fit import misfits, sized_from_amperes, with_history
from yakkan.comparison.months import UsedMonths, used_months
from yakkan.comparison.names import check_names
from yakkan.comparison.quotes import Quote, Quoter
from yakkan.comparison.ranking import comparison_document
from yakkan.comparison.reasons import Reason, always
from yakkan.comparison.request import ComparisonRequest, Offer
from yakkan.core.calendar import japanese_day
from yakkan.core.fields import parse
from yakkan.eligibility.engine import judge_plan
from yakkan.eligibility.use_cases import judge_plans
from yakkan.metering.record import MeterRecord
from yakkan.rates.tariff import Tariff
from yakkan.terms.model import Terms

if TYPE_CHECKING:
    from yakkan.comparison.result import Comparison


def compare(document: object, tariff: Tariff, today: date, record: MeterRecord | None = None) -> "Comparison":
    """The answer to a request as decoded from JSON. Raises `Problem` if it is refused."""
    request = parse(ComparisonRequest, document)
    usage, on = used_months(request.usage, record), request.on or today
    request = request.model_copy(update={"site": with_history(request.site, usage)})
    check_names(request, usage, tariff.terms)
    fitting: list[Quote] = []
    unfit: list[Quote] = []
    for terms_id in dict.fromkeys(request.terms or tariff.terms.ids()):
        for fits, quote in _quotes(request, usage, tariff, _on_offer(tariff, terms_id, on), on):
            (fitting if fits else unfit).append(quote)
    return comparison_document(request, usage, on, fitting, unfit, _present(request, usage, tariff, on))


def _on_offer(tariff: Tariff, terms_id: str, on: date) -> Terms:
    """The version in force, or else the first that will be."""
    versions = tariff.terms.versions(terms_id)
    return next((terms for terms in reversed(versions) if terms.effective <= on), versions[0])


def _quotes(
    request: ComparisonRequest, usage: UsedMonths, tariff: Tariff, terms: Terms, on: date
) -> Iterator[tuple[bool, Quote]]:
    for judged in judge_plans(request.site, terms):
        verdict = sized_from_amperes(request.site, judged)
        if reasons := misfits(request.site, verdict) or _not_yet(terms, on):
            yield False, Quote(verdict, reasons=always(reasons))
            continue
        offers = [
            (offer, f"offers[{index}].prices")
            for index, offer in enumerate(request.offers)
            if (offer.terms, offer.plan) == (terms.id, verdict.plan)
        ]
        for offer, place in offers or [(Offer(terms=terms.id, plan=verdict.plan), "offers")]:
            yield True, Quoter(request, usage, tariff, verdict, offer, place).quote()


def _not_yet(terms: Terms, on: date) -> list[Reason]:
    day = terms.effective
    text = f"約款の実施日（{japanese_day(day)}）より前のため、まだお申し込みいただけません。"
    return [Reason("no_terms_in_force", text, f"the terms begin on {day}", "on")] if day > on else []


def _present(request: ComparisonRequest, usage: UsedMonths, tariff: Tariff, on: date) -> Quote | None:
    """The customer already holds this plan, so it is priced even if it could not be taken today."""
    offer = request.current and request.current.contract
    if not offer:
        return None
    versions = (*tariff.terms.versions(offer.terms), _on_offer(tariff, offer.terms, on))
    terms = next(terms for terms in reversed(versions) if offer.plan in terms.plans)
    verdict = sized_from_amperes(request.site, judge_plan(request.site, terms, offer.plan))
    return Quoter(request, usage, tariff, verdict, offer, "current.contract.prices").quote()
