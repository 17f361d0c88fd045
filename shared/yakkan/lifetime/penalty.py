"""The penalty for illicit use."""

from yakkan.core.exact import number_text
from yakkan.core.messages import message
from yakkan.core.money import Yen, to_sen, to_yen
from yakkan.core.problems import Problem
from yakkan.lifetime.answer import DraftAnswer
from yakkan.lifetime.request import PenaltyQuestion


def penalty(question: PenaltyQuestion, answer: DraftAnswer) -> None:
    """Adds the penalty: a multiple of what was evaded, or what the grid company claims."""
    rule, months = answer.rule(answer.terms.penalty, "penalty"), question.months
    if question.claimed is not None:
        if not rule.passed_on:
            detail = message("these terms work the penalty out ({clause}); give months", clause=rule.clause)
            raise Problem.at("penalty.claimed", detail)
        if months:
            raise Problem.at("penalty.months", message("give either it or claimed"))
        answer.add_line("penalty", "違約金", question.claimed, rule.clause, "一般送配電事業者からの請求額")
        return
    if not months:
        detail = message("is required, or claimed") if rule.passed_on else message("is required")
        raise Problem.at("penalty.months", detail)
    if not question.span_known and len(months) > rule.unknown_span_months:
        months = months[-rule.unknown_span_months :]
        text = f"不正に使用した期間が確認できないため、直近の{len(months)}か月を対象としました。"
        answer.add_note("span_limited", rule.clause, text)
    correct, billed = sum(month.correct for month in months), sum(month.billed for month in months)
    if billed > correct:
        raise Problem.at("penalty.months", message("more was billed than is correct, so nothing was evaded"))
    working = f"({correct} − {billed}) × {number_text(rule.times)}"
    evaded = Yen(correct - billed)
    answer.add_line("penalty", "違約金", to_yen(to_sen(evaded) * rule.times), rule.clause, working)
    if rule.passed_on:
        answer.add_note(
            "estimate", rule.clause, "目安の額です。実際には、一般送配電事業者からの請求額になります。"
        )
