"""Whether the terms allow a change or an end on its day."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple

from yakkan.core.calendar import DAY, nearest_day
from yakkan.core.fields import parse
from yakkan.core.messages import message
from yakkan.core.problems import not_allowed
from yakkan.customers.contract import ContractEnd, ContractState, StoredContract
from yakkan.customers.fees import leaving_question
from yakkan.customers.periods import needs_a_reading_day
from yakkan.eligibility.condition import Condition
from yakkan.eligibility.result import Check
from yakkan.lifetime.engine import answer_question
from yakkan.lifetime.request import ContractRequest
from yakkan.lifetime.result import ContractDate
from yakkan.terms.lifetime import Lifetime
from yakkan.terms.model import Terms

_SHORTEST_PERIOD_DAYS = 20
MOST_DRIFT_DAYS = 7  # How far weekends and holidays move a reading from its usual day.


class ReadingDays(NamedTuple):
    """What is known of a supply point's reading days: those of its readings, and the contract's own."""

    read: Sequence[date]
    stated: int | None

    @property
    def usual(self) -> int | None:
        return self.stated or (self.read[-1].day if self.read else None)

    def includes(self, day: date) -> bool | None:
        """Tells whether that is a reading day, or gives None where it may be one."""
        if day in self.read:
            return True
        if any(abs((day - each).days) < _SHORTEST_PERIOD_DAYS for each in self.read):
            return False
        if (usual := self.usual) is None:
            return None
        off = abs((day - nearest_day(day, usual)).days)
        if self.stated:
            return not off
        if not off and all(one.day == other.day for one, other in pairwise(self.read)):
            return True
        return None if off <= MOST_DRIFT_DAYS else False


def check_change(
    contract: StoredContract, before: ContractState, after: ContractState, terms: Terms, known: ReadingDays
) -> list[Check]:
    """Raises `Problem` unless the change may start on its day. Gives a flag if that rests on a guess."""
    day, rules, flags = after.start, terms.contract or Lifetime(), []
    if needs_a_reading_day(before, after, terms):
        clause = terms.changes.clause
        if known.includes(day) is False:
            detail = message(
                "this change takes effect only on a reading day, and {day} is not one ({clause})",
                day=day,
                clause=clause,
            )
            raise not_allowed("from", detail)
        if known.includes(day) is None:
            flags.append(
                Condition("reading_day", clause, "検針日", str(day)).lacks(
                    "変更日が検針日かどうか", "reading_day"
                )
            )
    if after.notice_on is None:
        return flags
    _check_notice_first(after.notice_on, day)
    if after.differs_in_plan_or_size(before):
        if rules.change:
            question = {"change": {"on": after.notice_on, "from": day, "kw": 1}}
            _check_day("from", day, _dates(contract, question, day, terms, known)["takes_effect"])
    elif after.prices != before.prices and rules.price_change:
        question = {"price_change": {"on": day, "announced_on": after.notice_on}}
        due = _dates(contract, question, day, terms, known).get("announce_by")
        if due and rules.price_change.notice_days and due.date + DAY * rules.price_change.notice_days > day:
            detail = message(
                "new prices need {days} days' notice ({clause})",
                days=rules.price_change.notice_days,
                clause=due.clause,
            )
            raise not_allowed("from", detail)
    return flags


def check_end(contract: StoredContract, end: ContractEnd, terms: Terms, known: ReadingDays) -> None:
    """Raises `Problem` unless the contract may end on that day, for that reason."""
    if end.notice_on:
        _check_notice_first(end.notice_on, end.day)
    if (end.notice_on or end.reason) and terms.contract and terms.contract.leaving:
        question = {"leave": leaving_question(contract, end) | {"by_agreement": not end.notice_on}}
        _check_day("supply_end", end.day, _dates(contract, question, end.day, terms, known)["supply_end"])


def _check_notice_first(notice_on: date, day: date) -> None:
    if notice_on > day:
        raise not_allowed(
            "notice_on", message("must not be after the day that it gives notice of, {day}", day=day)
        )


def _dates(
    contract: StoredContract, question: dict[str, Any], day: date, terms: Terms, known: ReadingDays
) -> dict[str, ContractDate]:
    start, state = contract.days.start, contract.state_on(day - DAY)
    facts = {
        "supply_start": start,
        # A day that may be a reading day is taken for one, so that only the length of the notice is tried.
        "reading_day": known.usual if known.includes(day) is False else day.day,
        # Only the dates are wanted, and no settlement moves them.
        "power_history": [{"from": start, "kw": 1, "charges": 0}],
    }
    request = parse(ContractRequest, {"terms": terms.id, "plan": state.plan, "contract": facts} | question)
    return answer_question(request, terms).dates


def _check_day(field: str, wished: date, allowed: ContractDate) -> None:
    if allowed.date != wished:
        detail = message(
            "the terms give {allowed}, not {wished}: {working} ({clause}). "
            "If both sides agreed on the day, leave out notice_on",
            allowed=allowed.date,
            wished=wished,
            working=allowed.working,
            clause=allowed.clause,
        )
        raise not_allowed(field, detail)
