"""Prices one plan over all the months."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple

from yakkan.comparison.assumptions import AssumedRates, Assumption
from yakkan.comparison.fit import SIZE_NAMES
from yakkan.comparison.months import UsedMonth, UsedMonths
from yakkan.comparison.reasons import Reason, Reasons, always, fact_missing
from yakkan.comparison.request import ComparisonRequest, Offer
from yakkan.core.calendar import Month, japanese_day
from yakkan.core.exact import round_half_up
from yakkan.core.problems import Problem
from yakkan.eligibility.verdict import PlanVerdict
from yakkan.metering.request import MeteredRequest, UsageBesideRecord
from yakkan.metering.use_cases.pricing import price_period
from yakkan.pricing.compiled_plan import compile_plan
from yakkan.pricing.exact_bill import ExactBill, Note
from yakkan.pricing.request import Contract, PriceRequest, Usage
from yakkan.pricing.use_cases import price_request
from yakkan.rates.tariff import Tariff
from yakkan.terms.model import Terms

_NOT_IN_FORCE = Reason(
    "no_terms_in_force",
    "このプランの約款が実施される前の月のため、試算できません。",
    'the plan was not in force; give assume.terms: "current"',
    "assume.terms",
)
_HISTORY_BROKEN = Reason(
    "not_priceable",
    "契約電力のもとになる前の月の実績がそろわないため、試算できません。",
    "the contract power depends on an earlier month that is left out or not priced",
    "usage.months",
)


class PricedMonth(NamedTuple):
    bill: ExactBill
    assumptions: list[Assumption]


@dataclass
class Quote:
    """A plan's bill for each month that could be priced, and the reasons for the rest."""

    verdict: PlanVerdict
    label: str | None = None
    priced: dict[Month, PricedMonth] = field(default_factory=dict)
    reasons: Reasons = field(default_factory=dict)

    def covers(self, months: Sequence[Month]) -> bool:
        return bool(months) and all(month in self.priced for month in months)

    def total(self, months: Sequence[Month]) -> int:
        return sum(self.priced[month].bill.total for month in months)


class _Versions(NamedTuple):
    """A `TermsSource` of one retailer."""

    held: Sequence[Terms]

    def ids(self) -> Sequence[str]:
        return [self.held[0].id]

    def versions(self, terms_id: str) -> Sequence[Terms]:
        return self.held


@lru_cache(maxsize=512)
def _always_in_force(terms: Terms) -> _Versions:
    return _Versions([terms.model_copy(update={"effective": date.min})])


class Quoter:
    """Prices one plan for one request. `place` is the field of its offer, or of where one would go."""

    def __init__(
        self,
        request: ComparisonRequest,
        usage: UsedMonths,
        tariff: Tariff,
        verdict: PlanVerdict,
        offer: Offer,
        place: str,
    ) -> None:
        terms = verdict.terms
        self._request, self._usage, self._verdict, self._place = request, usage, verdict, place
        self._offer = offer
        self._versions = tariff.terms.versions(terms.id)
        self._rates = AssumedRates(tariff.rates, request.assume, self._versions, verdict.plan)
        self._plan = compile_plan(terms, verdict.plan, request.site.area, False)
        # From the limit on, a size that the site states is the agreed power, whatever its history.
        measured, size = self._plan.measured, verdict.size.value if verdict.size else 0
        self._history = request.demand_history if measured and size < measured.below else None

    def quote(self) -> Quote:
        quote = Quote(self._verdict, self._offer.label, reasons=always(self._lacking_facts()))
        if quote.reasons:
            return quote
        history_ends = self._usage.months[0].span.start
        for used in self._usage.months:
            if self._history is not None and used.span.start != history_ends:
                outcome: PricedMonth | list[Reason] = [_HISTORY_BROKEN]
            else:
                outcome, metered = self._price(used)
                history_ends = used.span.end if metered else history_ends
            if isinstance(outcome, PricedMonth):
                quote.priced[used.month] = outcome
            else:
                for reason in dict.fromkeys(outcome):
                    quote.reasons.setdefault(reason, []).append(used.month)
        return quote

    def _lacking_facts(self) -> Iterator[Reason]:
        plan, sizing, months = self._plan, self._plan.plan.size, self._usage.months
        if plan.required_prices and not self._offer.prices:
            detail = f"give this plan's prices, with {', '.join(sorted(plan.required_prices))}"
            yield fact_missing(self._place, "ご契約ごとに決まる料金単価", detail)
        if sizing and not (sizing.optional or self._verdict.size or self._history is not None):
            detail = "is required, or demand_history" if plan.measured else "is required"
            yield fact_missing(f"site.{sizing.unit}", SIZE_NAMES[sizing.unit], detail)
        lacks_factor = any(round_half_up(each.kwh) and not each.given.power_factor for each in months)
        if plan.prices_power_factor and lacks_factor and not self._request.site.power_factor:
            yield fact_missing("site.power_factor", "力率", "is required, in per cent")
        if self._usage.record is None:
            if plan.banded and not all(each.given.bands for each in months):
                detail = "give half hours, or bands for each month"
                yield fact_missing("usage.half_hours", "時間帯ごとのご使用量", detail)
            elif plan.needs_demand and any(each.given.max_demand_kw is None for each in months):
                yield fact_missing("usage.months", "最大需要電力", "give max_demand_kw for each month")

    def _price(self, used: UsedMonth) -> tuple[PricedMonth | list[Reason], bool]:
        """The month's outcome, and whether its demand has gone into the history."""
        current = self._verdict.terms
        then = next((v for v in reversed(self._versions) if v.effective <= used.period.reading), None)
        terms = current if self._request.assume.terms else then
        if terms is None or self._verdict.plan not in terms.plans:
            return [_NOT_IN_FORCE], False
        try:
            bill = self._bill(used, terms, _Versions([terms]) if terms is then else _always_in_force(terms))
        except Problem as problem:
            text = "ご指定の条件では、このプランの料金を計算できません。"
            return [Reason("not_priceable", text, problem.detail)], False
        if self._history is not None and bill.demand:
            self._history = bill.demand.next_history
        assumptions, lacking = self._rates.review(bill)
        if terms is not then:
            bill.terms, day = terms, terms.effective
            text = f"{japanese_day(day)}実施の約款が、この月にも適用されると仮定しました。"
            assumptions.append(Assumption("terms", "current_terms", text, used.month))
        bill.notes += (Note("assumed", each.text) for each in assumptions)
        return lacking or PricedMonth(bill, assumptions), True

    def _bill(self, used: UsedMonth, terms: Terms, source: _Versions) -> ExactBill:
        # Every part has been validated, and prices are in sen by now, so they must not be read again.
        fields: dict[str, Any] = {
            "terms": terms.id,
            "plan": self._verdict.plan,
            "contract": self._contract(terms),
            "period": used.period,
            "unit_prices": self._offer.unit_prices,
        }
        usage: dict[str, Any] = {
            "power_factor": used.given.power_factor or self._request.site.power_factor,
            "max_demand_kw": used.given.max_demand_kw,
        }
        if record := self._usage.record:
            metered = MeteredRequest.model_construct(
                **fields, usage=UsageBesideRecord.model_construct(**usage)
            )
            return price_period(metered, record, source, self._rates)
        usage |= {"bands": used.given.bands} if self._plan.banded else {"kwh": used.kwh}
        request = PriceRequest.model_construct(**fields, usage=Usage.model_construct(**usage))
        return price_request(request, source, self._rates)

    def _contract(self, terms: Terms) -> Contract:
        request, size = self._request, self._verdict.size
        offered = terms.options_of(terms.plans[self._verdict.plan])
        fields: dict[str, Any] = {
            "area": request.site.area,
            "payment": request.payment,
            "options": tuple(option for option in request.options if option in offered),
            "levy_relief": request.levy_relief,
            "prices": self._offer.prices,
        }
        if self._history is not None:
            fields["demand_history"] = self._history
        elif size and size.value:
            fields[size.unit] = size.value
        return Contract.model_construct(**fields)
