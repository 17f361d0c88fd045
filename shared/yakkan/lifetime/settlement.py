"""Repricing contract power that is given up too soon after it was taken."""

from datetime import date

from yakkan.core.exact import Exact, divide, number_text, round_down, round_half_up
from yakkan.core.problems import Problem
from yakkan.lifetime.answer import Answer, required
from yakkan.lifetime.counting import anniversary
from yakkan.terms.lifetime import Settlement

_HISTORY = "contract.power_history"


def settle(rule: Settlement, day: date, kept_kw: int, answer: Answer, *, needs_consent: bool) -> None:
    """Charges for going down to `kept_kw` on that day."""
    contract = answer.request.contract
    history = contract.power_history
    if not history:
        start = required(contract.supply_start, "contract.supply_start", rule.clause)
        if day < anniversary(start, rule.months):
            raise Problem.at(
                _HISTORY, f"is required within {rule.months} months of the start ({rule.clause})"
            )
        text = f"直近{rule.months}か月に契約電力の増加がないものとして、精算なしとしました。"
        answer.add_note("no_increase_assumed", rule.clause, text)
        return
    if history[-1].start >= day:
        raise Problem.at(f"{_HISTORY}[{len(history) - 1}].from", f"must be before {day}")
    sizes = [round_half_up(held.kw) for held in history]
    old = sum(anniversary(held.start, rule.months) <= day for held in history)
    if not old and history[0].start != contract.supply_start:
        detail = f"must be contract.supply_start, or at least {rule.months} months before {day}"
        raise Problem.at(f"{_HISTORY}[0].from", detail)
    # What has been held without a break for long enough is never repriced.
    spared = max(kept_kw, min(sizes[old - 1 :]) if old else 0)
    amount: Exact = 0
    workings = []
    for index, held in enumerate(history):
        given_up = min(sizes[index:]) - spared
        if given_up > 0:
            charges = required(held.charges, f"{_HISTORY}[{index}].charges", rule.clause)
            amount += divide(charges * given_up, sizes[index]) * (rule.times - 1)
            workings.append(f"{charges} × {given_up} kW/{sizes[index]} kW × ({number_text(rule.times)} − 1)")
    if not workings:
        return
    answer.add_line(
        "settlement", "臨時電力料金との差額", round_down(amount), rule.clause, " + ".join(workings)
    )
    if needs_consent and rule.consent:
        text = f"供給開始または契約電力の増加から{rule.months}か月未満のため、双方の合意が必要です。"
        answer.add_note("consent_needed", rule.consent.clause, text)
