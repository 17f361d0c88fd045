"""Checks on the contract's size, and on the load that it carries."""

from collections.abc import Iterator
from typing import NamedTuple

from yakkan.core.exact import Exact, divide, number_text, round_down, round_half_up
from yakkan.core.fields import SizeUnit
from yakkan.eligibility.condition import Condition
from yakkan.eligibility.request import Site, UsageHistory
from yakkan.eligibility.result import Check, Outcome
from yakkan.pricing.part import size_text
from yakkan.terms.conditions import CombinedLimit, LoadFactorLimit, PowerFactorDuty
from yakkan.terms.model import Terms
from yakkan.terms.plan import Plan, Sizing

SIZE_NAMES: dict[SizeUnit, str] = {"amperes": "契約電流", "kva": "契約容量", "kw": "契約電力"}


class ContractSize(NamedTuple):
    """A size, with the field of a price request that takes it."""

    unit: SizeUnit
    value: Exact

    @property
    def kw(self) -> Exact:
        """Converts at 10 A = 1 kVA = 1 kW."""
        return divide(self.value, 10) if self.unit == "amperes" else self.value

    def __str__(self) -> str:
        return size_text(self.value, self.unit)


def contract_size(site: Site, plan: Plan) -> tuple[ContractSize | None, list[Check]]:
    """Gives the size as the plan rounds it, with a note of the working if it came from the breaker."""
    sizing, breaker = plan.size, site.breaker
    if sizing is None:
        return _largest_size(site), []
    stated, rule = getattr(site, sizing.unit), plan.conditions and plan.conditions.breaker
    if not (breaker and rule and (rule.first or stated is None)):
        return stated and ContractSize(sizing.unit, sizing.rounded(stated)), []
    size = ContractSize(sizing.unit, sizing.rounded(breaker.kva))
    amperes = ContractSize("amperes", breaker.amperes)
    text = f"主開閉器（{amperes}）から算定した{SIZE_NAMES[size.unit]}は{size}です。"
    condition = Condition("breaker", rule.clause, value=size_text(breaker.kva, size.unit))
    return size, [condition.check("note", text)]


def _largest_size(site: Site) -> ContractSize | None:
    sizes = [ContractSize(unit, size) for unit in SIZE_NAMES if (size := getattr(site, unit))]
    if site.breaker and not sizes:
        sizes = [ContractSize("kva", site.breaker.kva)]
    whole = [s if s.unit == "amperes" else s._replace(value=round_half_up(s.value) or s.value) for s in sizes]
    return max(whole, key=lambda size: size.kw, default=None)


def size_checks(size: ContractSize | None, plan: Plan, sizing: Sizing) -> Iterator[Check]:
    """Holds the size against each of the plan's limits."""
    name, clause = SIZE_NAMES[sizing.unit], sizing.clause
    limits = list(_limits(size.value if size else 0, plan, sizing))
    if size is None and sizing.measured:
        text = "契約電力は、最大需要電力の実績で定まります。"
        yield Condition("size", sizing.measured.clause).check("note", text)
    elif size is None:
        yield Condition("size", clause, "、".join(limit for _, limit, _ in limits)).lacks(name, sizing.unit)
    else:
        for rule, limit, outcome in limits:
            text = f"{name} {size}は、{_against(limit, outcome)}。"
            yield Condition(rule, clause, limit, str(size)).check(outcome, text)


def _limits(size: Exact, plan: Plan, sizing: Sizing) -> Iterator[tuple[str, str, Outcome]]:
    """Gives each limit's rule, its text, and the outcome for this size."""
    unit = sizing.unit
    if choices := plan.offered_sizes:
        yield "size_offered", "・".join(size_text(each, unit) for each in choices), _met(size in choices)
    if sizing.at_least:
        yield "size_at_least", f"{size_text(sizing.at_least, unit)}以上", _met(size >= sizing.at_least)
    elif not (choices or sizing.optional):
        yield "size_at_least", f"{size_text(0, unit)}超", _met(size > 0)
    if sizing.below is not None:
        yield "size_below", f"{size_text(sizing.below, unit)}未満", _met(size < sizing.below)
    if (usual := sizing.normally_below) is not None:
        yield "size_normally_below", f"{size_text(usual, unit)}未満", "pass" if size < usual else "review"


def _met(is_met: bool) -> Outcome:
    return "pass" if is_met else "fail"


def _against(limit: str, outcome: Outcome) -> str:
    if outcome == "review":
        return f"原則（{limit}）を外れるため、個別の確認が必要です"
    return f"条件（{limit}）を満たしています" if outcome == "pass" else f"条件（{limit}）を満たしていません"


def combined_check(
    size: ContractSize | None, other: Exact | None, terms: Terms, sizing: Sizing, rule: CombinedLimit
) -> Check:
    """Holds this contract and the site's `other` one, in kW, against the limit on their sum."""
    limit = f"{size_text(rule.below_kw, 'kw')}未満"
    condition = Condition("combined", rule.clause, limit)
    if not other:
        return condition.check("pass", "同じ場所にほかのご契約はありません。")
    total = (size.kw if size else 0) + _other_size(other, terms, sizing)
    if size is None and total < rule.below_kw:
        return condition.lacks("ほかのご契約との合計", sizing.unit)
    condition = condition._replace(value=f"{size_text(total, 'kw')}{'' if size else '以上'}")
    start, outcome = f"ほかのご契約との合計は{condition.value}で、", _met(total < rule.below_kw)
    if outcome == "fail" and rule.waivable:
        return condition.check("review", f"{start}{limit}ではないため、一般送配電事業者の判断が必要です。")
    return condition.check(outcome, f"{start}{_against(limit, outcome)}。")


def _other_size(kw: Exact, terms: Terms, own: Sizing) -> Exact:
    """Rounds the other contract. Beside lighting it is for power, which these terms may size at 0.5 kW."""
    power = next((p.size for p in terms.plans.values() if p.size and p.size.unit == "kw"), None)
    return power.rounded(kw) if power and own.unit != "kw" else round_half_up(kw)


def load_factor_check(
    size: ContractSize | None, history: UsageHistory | None, sizing: Sizing, rule: LoadFactorLimit
) -> Check:
    """Holds the load factor of past use against the plan's limit."""
    limit = f"{number_text(rule.below_percent)}%未満"
    if history is None or size is None or not size.value:
        facts = {"history": history, sizing.unit: size and size.value}
        missing = (field for field, fact in facts.items() if not fact)
        return Condition("load_factor", rule.clause, limit).lacks("負荷率", *missing)
    kwh, days = history.totals(rule.history_days)
    without_hours = divide(kwh * 100, days * size.kw)
    factor = divide(without_hours, rule.hours_per_day)
    figures = f"{_percent(factor)}（{kwh} kWh ÷ {days}日 ÷ {rule.hours_per_day}時間 ÷ {size}）"
    other = f"（24時間で除さない算式の場合は{_percent(without_hours)}）"
    if rule.hours_per_day == 1:
        figures, other = _percent(factor), f"（24時間で除す算式の場合は{_percent(divide(factor, 24))}）"
    condition = Condition("load_factor", rule.clause, limit, _percent(factor))
    if days < rule.history_days:
        text = f"負荷率は{figures}で、実績が{rule.history_days}日に満たないため、確認が必要です{other}。"
        return condition.check("review", text, "history")
    outcome = _met(factor < rule.below_percent)
    return condition.check(outcome, f"負荷率は{figures}で、{_against(limit, outcome)}{other}。")


def _percent(value: Exact) -> str:
    # Cut, so that a figure just under a limit never shows as the limit.
    return f"{number_text(divide(round_down(value * 100), 100), 2)}%"


def power_factor_check(given: Exact | None, rule: PowerFactorDuty) -> Check:
    """Reports the duty to keep up the power factor. It bars no one."""
    limit = f"{number_text(rule.at_least)}%以上"
    duty = f"力率は、原則として{limit}に保っていただきます。"
    if given is None:
        return Condition("power_factor", rule.clause, limit).check("note", duty)
    percent = round_half_up(given)
    condition = Condition("power_factor", rule.clause, limit, f"{percent}%")
    if percent < rule.at_least:
        return condition.check("note", f"{duty}現在は{percent}%のため、改善が必要です。")
    return condition.check("pass", f"力率{percent}%は、{limit}を満たしています。")
