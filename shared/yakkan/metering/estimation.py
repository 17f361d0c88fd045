"""Estimating use that a meter failed to record."""

from collections.abc import Sequence

from yakkan.core.calendar import Month, Span
from yakkan.core.exact import Exact, divide, number_text, round_half_up
from yakkan.core.half_hours import SLOTS_PER_DAY
from yakkan.core.messages import message
from yakkan.core.problems import Problem, not_allowed
from yakkan.metering.request import EstimateRequest, KwhOverDays, MeterError, PastUse, SizeHeld
from yakkan.metering.result import Estimate, EvenSpread
from yakkan.terms.citation import cite
from yakkan.terms.estimation import Estimation
from yakkan.terms.model import Terms

_BASES = {"previous_month": "前月", "same_month_last_year": "前年同月", "three_months": "前3か月"}
_MOST_DAYS_OF_A_MONTH = 31


def estimate_use(request: EstimateRequest, terms: Terms) -> Estimate:
    """Estimates by the request's method, which the terms must offer."""
    rules, days = terms.needed(terms.estimation, "estimation"), Span(request.start, request.until).days
    [method] = request.methods_given()
    clauses = [terms.needed(getattr(rules, method), f"estimation.{method}", method).clause]
    if request.past_use and (request.past_use.sizes_then or request.past_use.sizes_now):
        clauses.append(terms.needed(rules.size_weighting, "estimation.size_weighting", "past_use").clause)
    exact, working = _by_method(request, rules, days)
    kwh = round_half_up(exact)
    return Estimate(
        **cite(terms),
        method=method,
        days=days,
        kwh=kwh,
        clause="、".join(dict.fromkeys(clauses)),
        working=working if exact == kwh else f"{working} = {number_text(exact)} → {kwh}（四捨五入）",
        half_hours=_spread(kwh, days, rules.even_spread.clause) if rules.even_spread else None,
    )


def _spread(kwh: int, days: int, clause: str) -> EvenSpread:
    count = days * SLOTS_PER_DAY
    working = f"{kwh} kWh ÷ {count} = {number_text(divide(kwh, count))}"
    return EvenSpread(count=count, clause=clause, working=working)


def _by_method(request: EstimateRequest, rules: Estimation, days: int) -> tuple[Exact, str]:
    if request.past_use:
        return _from_past_use(request.past_use, days)
    if loads := request.equipment:
        for index, load in enumerate(loads):
            if load.hours > days * 24:
                detail = message("must be at most the {hours} hours of the period", hours=days * 24)
                raise Problem.at(f"equipment[{index}].hours", detail)
        workings = (f"{number_text(load.kw)} kW × {number_text(load.hours)}時間" for load in loads)
        return sum(load.kw * load.hours for load in loads), " + ".join(workings)
    if (meter := request.new_meter) and (rule := rules.new_meter):
        if meter.days < rule.at_least_days:
            detail = message(
                "must be {days} or more ({clause}); use another method",
                days=rule.at_least_days,
                clause=rule.clause,
            )
            raise not_allowed("new_meter.days", detail)
        return _by_days(meter, days, "取替後の計量器")
    if request.meter_error:
        return _corrected(request.meter_error, Month.of(request.until))
    assert request.reference_meter
    return request.reference_meter.kwh, f"参考の計量器 {number_text(request.reference_meter.kwh)} kWh"


def _by_days(reading: KwhOverDays, days: int, source: str) -> tuple[Exact, str]:
    kwh = round_half_up(reading.kwh)
    return divide(kwh * days, reading.days), f"{source} {kwh} kWh ÷ {reading.days}日 × {days}日"


def _from_past_use(past: PastUse, days: int) -> tuple[Exact, str]:
    if past.basis == "three_months" and past.days <= _MOST_DAYS_OF_A_MONTH:
        raise Problem.at("past_use.days", message("is too few for three months; give the days of all three"))
    if not (past.sizes_then or past.sizes_now):
        return _by_days(past, days, _BASES[past.basis])
    then, then_text = _size_days(past.sizes_then, past.days, "past_use.sizes_then")
    now, now_text = _size_days(past.sizes_now, days, "past_use.sizes_now")
    kwh = round_half_up(past.kwh)
    return divide(kwh * now, then), f"{_BASES[past.basis]} {kwh} kWh ÷ ({then_text}) × ({now_text})"


def _size_days(sizes: Sequence[SizeHeld], days: int, path: str) -> tuple[Exact, str]:
    if sum(held.days for held in sizes) != days:
        raise Problem.at(path, message("its days must add up to {days}", days=days))
    text = " + ".join(f"{held.days}日 × {number_text(held.size)}" for held in sizes)
    return sum(held.size * held.days for held in sizes), text


def _corrected(error: MeterError, month: Month) -> tuple[Exact, str]:
    kwh, found = round_half_up(error.kwh), error.onset_unknown_found_on
    if found and month < Month.of(found):
        return kwh, f"{kwh} kWh（誤差の発生時期が不明なため、{Month.of(found)}より前は修正しません）"
    return divide(kwh * 100, 100 + error.percent), f"{kwh} kWh ÷ {number_text(100 + error.percent)}%"
