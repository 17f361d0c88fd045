"""What a contract's changes and its end cost, from its stored history."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from itertools import groupby, pairwise
from typing import Any

from pydantic import Field

from yakkan.core.calendar import DAY, Span
from yakkan.core.exact import Exact, number_text, percent_of, round_down
from yakkan.core.fields import parse
from yakkan.core.messages import message
from yakkan.core.money import Yen, read_yen, to_yen
from yakkan.core.problems import Problem, not_allowed
from yakkan.core.records import Record
from yakkan.customers.contract import ContractEnd, ContractState, StoredContract, terms_on
from yakkan.customers.request import StatedFee
from yakkan.lifetime.counting import anniversary
from yakkan.lifetime.engine import answer_question
from yakkan.lifetime.request import ContractRequest
from yakkan.terms.common import Cited
from yakkan.terms.lifetime import Lifetime, Settlement
from yakkan.terms.model import Terms
from yakkan.terms.source import TermsSource

# Gives the base and energy charges billed for those days. Raises `Problem` if some were not billed here.
ChargesOver = Callable[[Span], Yen]
_Held = tuple[Span, Exact | None]  # Days with one contract power, which is None where it is measured.

_LONGER_THAN_ANY_NOTICE = DAY * 366
_SETTLEMENT_LABEL = "臨時電力料金との差額"


class ContractFee(Record):
    """A leaving fee, change fee or settlement. It is a line of an invoice."""

    code: str = Field(description="`leaving_fee`, `change_fee`, `settlement` or `plan_fee`.")
    label: str = Field(description="What the customer reads, in Japanese.")
    amount: Yen = Field(description="In whole yen, with any tax.")
    clause: str = Field(description="The provision that sets it.")
    working: str = Field(description="How it was worked out.")
    taxed: bool = Field(description="Whether consumption tax is inside the amount.")


def fees_for(
    contract: StoredContract, billed: Span, source: TermsSource, charges_before: ChargesOver
) -> list[ContractFee]:
    """Gives the fees that belong on the invoice of those days: of each change in them, and of the end.

    For a settlement at the end, `charges_before` is asked about days that include `billed`.
    """
    fees = [
        fee
        for before, after in pairwise(contract.states)
        if billed.holds(after.start)
        for fee in change_fees(contract, before, after, source, charges_before)
    ]
    if contract.end and contract.end.day == billed.end:
        fees += leaving_fees(contract, contract.end, source, charges_before)
    return fees


def change_fees(
    contract: StoredContract,
    before: ContractState,
    after: ContractState,
    source: TermsSource,
    charges: ChargesOver,
) -> list[ContractFee]:
    """Gives what one change costs."""
    terms = terms_on(source, contract.terms, after.start)
    rules = terms.contract or Lifetime()
    fee, settlement = rules.change_fee, rules.reduction_settlement
    if after.fee:
        kinds = [("change_fee", fee.label if fee else "", fee), ("settlement", _SETTLEMENT_LABEL, settlement)]
        return _stated(after.fee, kinds, terms)
    if not after.differs_in_plan_or_size(before):
        # A new power factor is a change to pay for, but gives up no power.
        settlement = None
        if len({before.power_factor, after.power_factor} - {None}) < 2:
            return []
    if not (fee or settlement):
        return []
    held = _power_held(contract, after.start, settlement) if settlement else []
    if settlement and (after.kw is None or any(kw is None for _, kw in held)):
        charges = partial(_not_known, settlement)
    question = {
        "on": after.start,
        "from": after.start,
        "kw": number_text(after.kw or 1),
        "by_agreement": True,
    }
    return _worked_out(contract, before, {"change": question}, held, terms, charges)


def leaving_fees(
    contract: StoredContract, end: ContractEnd, source: TermsSource, charges: ChargesOver
) -> list[ContractFee]:
    """Gives what the end costs."""
    terms, state = terms_on(source, contract.terms, end.day), contract.state_on(end.day - DAY)
    rules = terms.contract or Lifetime()
    settlement = rules.leaving_settlement
    if end.fee:
        kinds: list[tuple[str, str, Cited | None]] = [
            *(("leaving_fee", fee.label, fee) for fee in rules.leaving_fees),
            ("settlement", _SETTLEMENT_LABEL, settlement),
        ]
        return _stated(end.fee, kinds, terms)
    if not (rules.leaving_fees or settlement):
        return []
    held = _power_held(contract, end.day, settlement) if settlement else []
    if settlement and len(held) > 1 and any(kw is None for _, kw in held):
        charges = partial(_not_known, settlement)
    question = leaving_question(contract, end) | {"by_agreement": True}
    return _worked_out(contract, state, {"leave": question}, held, terms, charges)


def leaving_question(contract: StoredContract, end: ContractEnd) -> dict[str, Any]:
    """Gives the end as a `leave` question. Notice whose day is not stated counts as given in time."""
    on = end.notice_on or min(contract.days.start, end.day - _LONGER_THAN_ANY_NOTICE)
    return {
        "on": on,
        "supply_end": end.day,
        "reason": end.reason or "own_choice",
        "prices_from": end.prices_from if end.reason == "price_rise" else None,
    }


def _stated(
    fee: StatedFee, kinds: Sequence[tuple[str, str, Cited | None]], terms: Terms
) -> list[ContractFee]:
    """Gives a stated amount under the first of the terms' rules that could charge it."""
    if not fee.amount:
        return []
    amount, working = fee.amount, "個別に定めた額"
    if fee.tax == "added":
        amount = Yen(round_down(amount + percent_of(amount, terms.tax_percent)))
        working = f"{working} {fee.amount} + 消費税{number_text(terms.tax_percent)}%"
    for code, label, rule in (*kinds, ("plan_fee", "解約金", (terms.contract or Lifetime()).plan_fee)):
        if rule:
            taxed = fee.tax != "none"
            return [
                ContractFee(
                    code=code, label=label, amount=amount, clause=rule.clause, working=working, taxed=taxed
                )
            ]
    raise not_allowed("fee", message("{terms} provides for no such fee; leave it out", terms=terms.id))


def _power_held(contract: StoredContract, day: date, rule: Settlement) -> list[_Held]:
    """Gives each stretch of one contract power that can bear on a settlement on that day."""
    stretches = contract.stretches(Span(date.min, day))
    held = []
    for kw, group in groupby(stretches, key=lambda stretch: stretch[1].kw):
        spans = [span for span, _ in group]
        held.append((Span(spans[0].start, spans[-1].end), kw))
    while len(held) > 1 and anniversary(held[1][0].start, rule.months) <= day:
        del held[0]
    return held


def _not_known(rule: Settlement, days: Span) -> Yen:
    """Stands for the charges where the share that is given up is not known."""
    detail = message(
        "the settlement ({clause}) cannot be worked out across measured and agreed contract power; "
        "state it in the column fee",
        clause=rule.clause,
    )
    raise Problem.at("fee", detail)


def _worked_out(
    contract: StoredContract,
    state: ContractState,
    question: dict[str, Any],
    held: Sequence[_Held],
    terms: Terms,
    charges: ChargesOver,
) -> list[ContractFee]:
    # Measured power counts as 1 kW. It is settled only when all is given up, so its size does not matter.
    history: list[dict[str, object]] = [{"from": span.start, "kw": number_text(kw or 1)} for span, kw in held]
    # An option that a later version has dropped earns no fee, and must not stop the last bill.
    offered = terms.options_of(terms.plan(state.plan))
    options = [option for option in state.options if option in offered]
    facts = {"supply_start": contract.days.start, "options": options, "power_history": history}
    unasked = {f"contract.power_history[{index}].charges": index for index in range(len(held))}
    while True:
        request = parse(
            ContractRequest, {"terms": terms.id, "plan": state.plan, "contract": facts} | question
        )
        try:
            lines = answer_question(request, terms).lines
        except Problem as problem:
            # The engine names each stretch that it reprices. The others may have been billed elsewhere.
            if not problem.errors or problem.errors[0].field not in unasked:
                raise
            index = unasked.pop(problem.errors[0].field)
            history[index]["charges"] = charges(held[index][0])
        else:
            return [
                ContractFee.model_validate(
                    dict(line) | {"amount": to_yen(read_yen(line.amount)), "taxed": True}
                )
                for line in lines
            ]
