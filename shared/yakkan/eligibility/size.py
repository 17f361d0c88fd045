"""Checks on the contract's size, and on the load that it carries."""

from collections.abc import Iterator
from typing import get_args

from yakkan.core.exact import Exact, divide, number_text, round_down, round_half_up
from yakkan.core.fields import SizeUnit
from yakkan.eligibility.request import History, Site
from yakkan.eligibility.verdict import Check, ContractSize, Outcome, lacking
from yakkan.terms.conditions import CombinedLimit, LoadFactorLimit, PowerFactorDuty
from yakkan.terms.model import Terms
from yakkan.terms.plan import Plan, Sizing

_NAMES = {"amperes": "契約電流", "kva": "契約容量", "kw": "契約電力"}


def contract_size(site: Site, plan: Plan) -> tuple[ContractSize | None, list[Check]]:
    """The size as the plan rounds it, with a note of the working if it came from the breaker."""
    sizing, breaker = plan.size, site.breaker
    if sizing is None:
        return _largest_size(site), []
    stated, rule = getattr(site, sizing.unit), plan.conditions and plan.conditions.breaker
    if not (breaker and rule and (rule.first or stated is None)):
        return stated and ContractSize(sizing.unit, sizing.rounded(stated)), []
    raw, size = ContractSize(sizing.unit, breaker.kva), ContractSize(sizing.unit, sizing.rounded(breaker.kva))
    reason = f"主開閉器（{number_text(breaker.amperes)} A）から算定した{_NAMES[size.unit]}は{size}です。"
    return size, [Check("breaker", "note", rule.clause, str(raw), None, reason)]


def _largest_size(site: Site) -> ContractSize | None:
    sizes = [ContractSize(unit, size) for unit in get_args(SizeUnit) if (size := getattr(site, unit))]
    if site.breaker and not sizes:
        sizes = [ContractSize("kva", site.breaker.kva)]
    whole = [s if s.unit == "amperes" else s._replace(value=round_half_up(s.value) or s.value) for s in sizes]
    return max(whole, key=lambda size: size.kw, default=None)


def size_checks(size: ContractSize | None, plan: Plan, sizing: Sizing) -> Iterator[Check]:
    name, clause = _NAMES[sizing.unit], sizing.clause
    limits = list(_limits(size.value if size else 0, plan, sizing))
    if size is None and sizing.measured:
        reason = "契約電力は、最大需要電力の実績で定まります。"
        yield Check("size", "note", sizing.measured.clause, None, None, reason)
    elif size is None:
        yield lacking("size", clause, "、".join(limit for _, limit, _, _ in limits), name, sizing.unit)
    else:
        for rule, limit, met, otherwise in limits:
            tail = "条件（{}）を満たしています。" if met else "条件（{}）を満たしていません。"
            if not met and otherwise == "review":
                tail = "原則（{}）を外れるため、個別の確認が必要です。"
            reason = f"{name} {size}は、{tail.format(limit)}"
            yield Check(rule, "pass" if met else otherwise, clause, str(size), limit, reason)


def _limits(size: Exact, plan: Plan, sizing: Sizing) -> Iterator[tuple[str, str, bool, Outcome]]:
    """Each limit's rule and text, whether the size meets it, and the outcome if it does not."""

    def text(limit: Exact) -> str:
        return str(ContractSize(sizing.unit, limit))

    if choices := plan.offered_sizes:
        yield "size_offered", "・".join(map(text, choices)), size in choices, "fail"
    if sizing.at_least:
        yield "size_at_least", f"{text(sizing.at_least)}以上", size >= sizing.at_least, "fail"
    elif not (choices or sizing.optional):
        yield "size_at_least", f"{text(0)}超", size > 0, "fail"
    if sizing.below is not None:
        yield "size_below", f"{text(sizing.below)}未満", size < sizing.below, "fail"
    if (usual := sizing.normally_below) is not None:
        yield "size_normally_below", f"{text(usual)}未満", size < usual, "review"


def combined_check(
    size: ContractSize | None, other: Exact | None, terms: Terms, sizing: Sizing, rule: CombinedLimit
) -> Check:
    limit = f"{number_text(rule.below_kw)} kW未満"
    if not other:
        return Check("combined", "pass", rule.clause, None, limit, "同じ場所にほかのご契約はありません。")
    total = (size.kw if size else 0) + _other_size(other, terms, sizing)
    if size is None and total < rule.below_kw:
        return lacking("combined", rule.clause, limit, "ほかのご契約との合計", sizing.unit)
    value = f"{number_text(total)} kW{'' if size else '以上'}"
    start = f"ほかのご契約との合計は{value}で、"
    if total < rule.below_kw:
        return Check(
            "combined", "pass", rule.clause, value, limit, f"{start}条件（{limit}）を満たしています。"
        )
    if rule.waivable:
        reason = f"{start}{limit}ではないため、一般送配電事業者の判断が必要です。"
        return Check("combined", "review", rule.clause, value, limit, reason)
    return Check("combined", "fail", rule.clause, value, limit, f"{start}条件（{limit}）を満たしていません。")


def _other_size(kw: Exact, terms: Terms, own: Sizing) -> Exact:
    """Beside lighting it is a power contract, which these terms may size at 0.5 kW."""
    power = next((p.size for p in terms.plans.values() if p.size and p.size.unit == "kw"), None)
    return power.rounded(kw) if power and own.unit != "kw" else round_half_up(kw)


def load_factor_check(
    size: ContractSize | None, history: History | None, sizing: Sizing, rule: LoadFactorLimit
) -> Check:
    limit = f"{number_text(rule.below_percent)}%未満"
    if history is None or size is None or not size.value:
        facts = {"history": history, sizing.unit: size and size.value}
        return lacking("load_factor", rule.clause, limit, "負荷率", *(f for f in facts if not facts[f]))
    kwh, days = history.totals(rule.history_days)
    without_hours = divide(kwh * 100, days * size.kw)
    factor = divide(without_hours, rule.hours_per_day)
    figures = f"{_percent(factor)}（{kwh} kWh ÷ {days}日 ÷ {rule.hours_per_day}時間 ÷ {size}）"
    other = f"（24時間で除さない算式の場合は{_percent(without_hours)}）"
    if rule.hours_per_day == 1:
        figures, other = _percent(factor), f"（24時間で除す算式の場合は{_percent(divide(factor, 24))}）"

    def check(outcome: Outcome, tail: str, *missing: str) -> Check:
        reason = f"負荷率は{figures}で、{tail}{other}。"
        return Check("load_factor", outcome, rule.clause, _percent(factor), limit, reason, missing)

    if days < rule.history_days:
        return check("review", f"実績が{rule.history_days}日に満たないため、確認が必要です", "site.history")
    if factor < rule.below_percent:
        return check("pass", f"条件（{limit}）を満たしています")
    return check("fail", f"条件（{limit}）を満たしていません")


def _percent(value: Exact) -> str:
    # Cut, so that a figure just under a limit never shows as the limit.
    return f"{number_text(divide(round_down(value * 100), 100), 2)}%"


def power_factor_check(given: Exact | None, rule: PowerFactorDuty) -> Check:
    limit = f"{number_text(rule.at_least)}%以上"
    duty = f"力率は、原則として{limit}に保っていただきます。"
    if given is None:
        return Check("power_factor", "note", rule.clause, None, limit, duty)
    value = f"{round_half_up(given)}%"
    if round_half_up(given) < rule.at_least:
        return Check(
            "power_factor", "note", rule.clause, value, limit, f"{duty}現在は{value}のため、改善が必要です。"
        )
    return Check(
        "power_factor", "pass", rule.clause, value, limit, f"力率{value}は、{limit}を満たしています。"
    )
