"""The penalty for illicit use."""

from yakkan.core.exact import number_text, round_down
from yakkan.core.problems import Problem
from yakkan.lifetime.answer import Answer
from yakkan.lifetime.request import IllicitUse


def penalty(question: IllicitUse, answer: Answer) -> None:
    rule, months = answer.rule(answer.terms.penalty, "penalty"), question.months
    if question.claimed is not None:
        if not rule.passed_on:
            raise Problem.at(
                "penalty.claimed", f"these terms work the penalty out ({rule.clause}); give months"
            )
        if months:
            raise Problem.at("penalty.months", "give either it or claimed")
        answer.add_line("penalty", "違約金", question.claimed, rule.clause, "一般送配電事業者からの請求額")
        return
    if not months:
        raise Problem.at("penalty.months", "is required" + (", or claimed" if rule.passed_on else ""))
    if not question.span_known and len(months) > rule.unknown_span_months:
        months = months[-rule.unknown_span_months :]
        text = f"不正に使用した期間が確認できないため、直近の{len(months)}か月を対象としました。"
        answer.add_note("span_limited", rule.clause, text)
    correct, billed = sum(month.correct for month in months), sum(month.billed for month in months)
    if billed > correct:
        raise Problem.at("penalty.months", "more was billed than is correct, so nothing was evaded")
    working = f"({correct} − {billed}) × {number_text(rule.times)}"
    answer.add_line("penalty", "違約金", round_down((correct - billed) * rule.times), rule.clause, working)
    if rule.passed_on:
        answer.add_note(
            "estimate", rule.clause, "目安の額です。実際には、一般送配電事業者からの請求額になります。"
        )
