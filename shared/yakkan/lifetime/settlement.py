"""Repricing contract power that is given up too soon after it was taken."""

from datetime import date

from yakkan.core.exact import number_text, round_half_up
from yakkan.core.messages import message
from yakkan.core.money import NO_SEN, divide_sen, to_sen, to_yen
from yakkan.core.problems import Problem
from yakkan.lifetime.answer import DraftAnswer, required
from yakkan.lifetime.counting import anniversary
from yakkan.terms.lifetime import Settlement

_HISTORY = "contract.power_history"


def settle(rule: Settlement, day: date, kept_kw: int, answer: DraftAnswer, *, needs_consent: bool) -> None:
    """Charges for going down to `kept_kw` on that day."""
    contract = answer.request.contract
    history = contract.power_history
    if not history:
        start = required(contract.supply_start, "contract.supply_start", rule.clause)
        if day < anniversary(start, rule.months):
            detail = message(
                "is required within {months} months of the start ({clause})",
                months=rule.months,
                clause=rule.clause,
            )
            raise Problem.at(_HISTORY, detail)
        text = f"直近{rule.months}か月に契約電力の増加がないものとして、精算なしとしました。"
        answer.add_note("no_increase_assumed", rule.clause, text)
        return
    if history[-1].start >= day:
        raise Problem.at(f"{_HISTORY}[{len(history) - 1}].from", message("must be before {day}", day=day))
    sizes = [round_half_up(held.kw) for held in history]
    old = sum(anniversary(held.start, rule.months) <= day for held in history)
    if not old and history[0].start != contract.supply_start:
        detail = message(
            "must be contract.supply_start, or at least {months} months before {day}",
            months=rule.months,
            day=day,
        )
        raise Problem.at(f"{_HISTORY}[0].from", detail)
    # What has been held without a break for long enough is never repriced.
    spared = max(kept_kw, min(sizes[old - 1 :]) if old else 0)
    amount = NO_SEN
    workings = []
    for index, held in enumerate(history):
        given_up = min(sizes[index:]) - spared
        if given_up > 0:
            charges = required(held.charges, f"{_HISTORY}[{index}].charges", rule.clause)
            amount += divide_sen(to_sen(charges) * given_up, sizes[index]) * (rule.times - 1)
            workings.append(f"{charges} × {given_up} kW/{sizes[index]} kW × ({number_text(rule.times)} − 1)")
    if not workings:
        return
    answer.add_line("settlement", "臨時電力料金との差額", to_yen(amount), rule.clause, " + ".join(workings))
    if needs_consent and rule.consent:
        text = f"供給開始または契約電力の増加から{rule.months}か月未満のため、双方の合意が必要です。"
        answer.add_note("consent_needed", rule.consent.clause, text)
