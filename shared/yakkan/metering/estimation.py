"""Estimating use that a meter failed to record."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from yakkan.core.calendar import Month, Span
from yakkan.core.exact import Exact, divide, number_text, round_half_up
from yakkan.core.fields import (
    NUMBER_SCHEMA,
    Codec,
    Day,
    Model,
    Name,
    Quantity,
    Size,
    SomeDays,
    bounded,
)
from yakkan.core.half_hours import SLOTS_PER_DAY
from yakkan.core.problems import Problem, not_allowed
from yakkan.terms.estimation import Estimation
from yakkan.terms.model import Terms

_METHODS = ("past_use", "equipment", "new_meter", "reference_meter", "meter_error")
_BASES = {"previous_month": "前月", "same_month_last_year": "前年同月", "three_months": "前3か月"}
_MOST_DAYS_OF_A_MONTH = 31

ErrorPercent = Annotated[Exact, Codec(bounded(-100, 1000, above=True), number_text, NUMBER_SCHEMA)]


class SizeHeld(Model):
    size: Size = Field(description="In the same unit throughout.")
    days: SomeDays


Sizes = Annotated[tuple[SizeHeld, ...], Field(max_length=31)]


class Reading(Model):
    kwh: Quantity


class ReadingOverDays(Reading):
    days: SomeDays


class PastUse(ReadingOverDays):
    basis: Literal["previous_month", "same_month_last_year", "three_months"]
    sizes_then: Sizes = Field((), description="If the size changed: those held over the past days.")
    sizes_now: Sizes = Field((), description="And those held over the days to estimate.")


class Load(Model):
    kw: Quantity = Field(description="Its input.")
    hours: Quantity


class MeterError(Reading):
    percent: ErrorPercent = Field(description="Positive when the meter ran fast.")
    onset_unknown_found_on: Day | None = Field(
        None, description="If it is not known when the error began: the day it was reported or found."
    )


class EstimateRequest(Model):
    terms: Name
    start: Day = Field(alias="from", description="The first day to estimate.")
    until: Day = Field(description="The day after the last. It chooses the version of the terms.")
    past_use: PastUse | None = None
    equipment: Annotated[tuple[Load, ...], Field(min_length=1, max_length=500)] | None = None
    new_meter: ReadingOverDays | None = None
    reference_meter: Reading | None = None
    meter_error: MeterError | None = None

    @model_validator(mode="after")
    def _one_method_over_some_days(self) -> Self:
        if self.until <= self.start:
            raise ValueError("until must be after from")
        if sum(getattr(self, method) is not None for method in _METHODS) != 1:
            raise ValueError(f"give exactly one of {', '.join(_METHODS)}")
        return self


def estimate_use(request: EstimateRequest, terms: Terms) -> dict[str, Any]:
    rules, days = terms.needed(terms.estimation, "estimation"), Span(request.start, request.until).days
    method = next(method for method in _METHODS if getattr(request, method) is not None)
    clauses = [terms.needed(getattr(rules, method), f"estimation.{method}", method).clause]
    if request.past_use and (request.past_use.sizes_then or request.past_use.sizes_now):
        clauses.append(terms.needed(rules.size_weighting, "estimation.size_weighting", "past_use").clause)
    exact, working = _by_method(request, rules, days)
    kwh, slots = round_half_up(exact), days * SLOTS_PER_DAY
    return {
        **terms.citation(),
        "method": method,
        "days": days,
        "kwh": kwh,
        "clause": "、".join(dict.fromkeys(clauses)),
        "working": working if exact == kwh else f"{working} = {number_text(exact)} → {kwh}（四捨五入）",
        "half_hours": rules.even_spread
        and {
            "count": slots,
            "clause": rules.even_spread.clause,
            "working": f"{kwh} kWh ÷ {slots} = {number_text(divide(kwh, slots))}",
        },
    }


def _by_method(request: EstimateRequest, rules: Estimation, days: int) -> tuple[Exact, str]:
    if request.past_use:
        return _from_past_use(request.past_use, days)
    if loads := request.equipment:
        for index, load in enumerate(loads):
            if load.hours > days * 24:
                raise Problem.at(
                    f"equipment[{index}].hours", f"must be at most the {days * 24} hours of the period"
                )
        workings = (f"{number_text(load.kw)} kW × {number_text(load.hours)}時間" for load in loads)
        return sum(load.kw * load.hours for load in loads), " + ".join(workings)
    if (meter := request.new_meter) and (rule := rules.new_meter):
        if meter.days < rule.at_least_days:
            detail = f"must be {rule.at_least_days} or more ({rule.clause}); use another method"
            raise not_allowed("new_meter.days", detail)
        return _by_days(meter, days, "取替後の計量器")
    if request.meter_error:
        return _corrected(request.meter_error, Month.of(request.until))
    assert request.reference_meter
    return request.reference_meter.kwh, f"参考の計量器 {number_text(request.reference_meter.kwh)} kWh"


def _by_days(reading: ReadingOverDays, days: int, source: str) -> tuple[Exact, str]:
    kwh = round_half_up(reading.kwh)
    return divide(kwh * days, reading.days), f"{source} {kwh} kWh ÷ {reading.days}日 × {days}日"


def _from_past_use(past: PastUse, days: int) -> tuple[Exact, str]:
    if past.basis == "three_months" and past.days <= _MOST_DAYS_OF_A_MONTH:
        raise Problem.at("past_use.days", "is too few for three months; give the days of all three")
    if not (past.sizes_then or past.sizes_now):
        return _by_days(past, days, _BASES[past.basis])
    then, then_text = _size_days(past.sizes_then, past.days, "past_use.sizes_then")
    now, now_text = _size_days(past.sizes_now, days, "past_use.sizes_now")
    kwh = round_half_up(past.kwh)
    return divide(kwh * now, then), f"{_BASES[past.basis]} {kwh} kWh ÷ ({then_text}) × ({now_text})"


def _size_days(sizes: Sequence[SizeHeld], days: int, path: str) -> tuple[Exact, str]:
    if sum(held.days for held in sizes) != days:
        raise Problem.at(path, f"its days must add up to {days}")
    text = " + ".join(f"{held.days}日 × {number_text(held.size)}" for held in sizes)
    return sum(held.size * held.days for held in sizes), text


def _corrected(error: MeterError, month: Month) -> tuple[Exact, str]:
    kwh, found = round_half_up(error.kwh), error.onset_unknown_found_on
    if found and month < Month.of(found):
        return kwh, f"{kwh} kWh（誤差の発生時期が不明なため、{Month.of(found)}より前は修正しません）"
    return divide(kwh * 100, 100 + error.percent), f"{kwh} kWh ÷ {number_text(100 + error.percent)}%"
