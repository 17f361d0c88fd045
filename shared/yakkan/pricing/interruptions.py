"""Suspensions and outages: whether they fit the period, and the days that they take out of it."""

from datetime import date

from yakkan.core.calendar import Span
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.pricing.draft import Draft
from yakkan.pricing.exact_bill import Note
from yakkan.pricing.proration import days_of_a_month


def check_interruptions(draft: Draft) -> None:
    """Refuses a suspension or outage outside the billed days, and notes one that earns nothing."""
    contract, billed, proration = draft.request.contract, draft.billed, draft.terms.proration
    outside = message(
        "lies outside the billed days, {start} to {last_day}", start=billed.start, last_day=billed.last_day
    )
    for index, suspension in enumerate(contract.suspensions):
        if not billed.overlap(Span(suspension.start, suspension.until)).days:
            raise Problem.at(f"contract.suspensions[{index}]", outside)
    for index, outage in enumerate(contract.outages):
        if not billed.holds(outage.date):
            raise Problem.at(f"contract.outages[{index}].date", outside)
    priced = {field for part in draft.parts for field in part.compiled.contract_fields}
    if proration and proration.stops:
        priced.add("suspensions")
    given = {
        "suspensions": (contract.suspensions, "供給の停止"),
        "outages": (contract.outages, "供給の中止や制限"),
    }
    if names := [name for field, (events, name) in given.items() if events and field not in priced]:
        text = f"この約款では、{'、'.join(names)}による割引はありません。"
        draft.notes.append(Note("no_interruption_discount", text))


def suspended_days(draft: Draft, days: Span) -> frozenset[date]:
    """Gives those of the days on which supply was stopped."""
    spans = (days.overlap(Span(each.start, each.until)) for each in draft.request.contract.suspensions)
    return frozenset(day for span in spans for day in span.each_day())


def leave_out_stops(draft: Draft) -> bool:
    """Takes stopped days out of the parts where the terms prorate them, and tells whether it did."""
    rule = draft.terms.proration
    if rule is None or rule.stops is None:
        return False
    stopped = len(suspended_days(draft, draft.billed))
    prorated = [part for part in draft.parts if part.compiled.plan.prorated]
    is_split = len(draft.parts) > 1
    if not (prorated and days_of_a_month(rule, draft.request.period, draft.billed.days - stopped, is_split)):
        text = f"供給を停止した{stopped}日間は、日割計算の条件に当たりません（{rule.clause}）。"
        draft.notes.append(Note("no_interruption_discount", text))
        return False
    for part in prorated:
        part.stopped = suspended_days(draft, part.span)
    text = f"供給を停止した{stopped}日間を除いて、日割計算しました（{rule.stops.clause}）。"
    draft.notes.append(Note("stop_prorated", text))
    return True
