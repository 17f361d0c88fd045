"""The day on which a contract ends, by each way of leaving that the terms give."""

from datetime import date
from typing import NamedTuple

from yakkan.core.calendar import DAY, Span
from yakkan.lifetime.answer import DraftAnswer, required
from yakkan.lifetime.notice import after_notice, last_term
from yakkan.lifetime.request import LeaveQuestion
from yakkan.terms.lifetime import LeavingReason, Notice, Term

REASONS: dict[LeavingReason, str] = {
    "own_choice": "お客さまのご都合",
    "not_renewed": "契約期間の満了",
    "price_rise": "料金の値上げ",
    "force_majeure": "不可抗力",
    "terminated": "小売電気事業者からの解約",
    "without_cause": "小売電気事業者の都合での解約",
}


class Ending(NamedTuple):
    """`reason` is the one that counts for fees: one that the terms do not accept is `own_choice`."""

    reason: LeavingReason
    day: date
    clause: str
    working: str


def ending_of(question: LeaveQuestion, answer: DraftAnswer) -> Ending:
    """Gives the first day not supplied, and the reason that counts."""
    rules, given, wished = answer.rules, question.on, question.supply_end
    notice, reason = answer.rule(rules.leaving, "contract.leaving"), question.reason
    if reason == "price_rise":
        reason = "price_rise" if _objects_in_time(question, answer) else "own_choice"
    elif reason == "without_cause":
        notice = answer.terms.needed(rules.retailer_leaving, "contract.retailer_leaving", "leave.reason")
    elif reason == "not_renewed":
        return _not_renewed(question, answer)
    if question.by_agreement:
        return Ending(reason, _given_end(question, notice.clause), notice.clause, "双方の合意による")
    if reason == "terminated":
        termination = answer.terms.arrears and answer.terms.arrears.termination
        if not (termination and termination.notice_days):
            clause = termination.clause if termination else notice.clause
            return Ending(reason, _given_end(question, clause), clause, f"{REASONS[reason]}による")
        notice = Notice(clause=termination.clause, days=termination.notice_days)
    elif reason == "price_rise" and (ending := _over_new_prices(question, answer)):
        return ending
    elif reason == "force_majeure":
        if clause_of_exit := rules.clause_waiving(reason):
            return Ending(reason, _given_end(question, clause_of_exit), clause_of_exit, "不可抗力による")
        text = "この約款には不可抗力による解約の定めがないため、通常の解約として計算しました。"
        answer.add_note("ordinary_notice", notice.clause, text)
        reason = "own_choice"
    if reason == "own_choice" and (ending := _sooner_by_not_renewing(question, notice, answer)):
        return ending
    day, working = after_notice(notice, given, wished, answer)
    return Ending(reason, day, notice.clause, working)


def _given_end(question: LeaveQuestion, clause: str) -> date:
    return required(question.supply_end, "leave.supply_end", clause)


def _objects_in_time(question: LeaveQuestion, answer: DraftAnswer) -> bool:
    """Tells whether leaving over new prices has its privileges, and notes why if it has not."""
    rules, rule = answer.rules, answer.rules.price_change
    if rule and rule.objection_days_before is not None:
        prices_from = question.prices_from or _given_end(question, rule.clause)
        deadline = prices_from - DAY * rule.objection_days_before
    elif rule and rule.objection_days_after is not None:
        if question.prices_from is None:
            text = (
                "変更の日（leave.prices_from）のご指定がなく、異議の申出期限内か確認できないため、"
                "通常の解約として計算しました。"
            )
            answer.add_note("ordinary_notice", rule.clause, text)
            return False
        deadline = question.prices_from + DAY * rule.objection_days_after
    elif rules.clause_waiving("price_rise"):
        return True  # The terms waive a fee, and set no deadline.
    else:
        text = "この約款には値上げを理由とする解約の定めがないため、通常の解約として計算しました。"
        answer.add_note(
            "ordinary_notice", (rule or answer.rule(rules.leaving, "contract.leaving")).clause, text
        )
        return False
    if question.on > deadline:
        text = (
            f"値上げを理由とする解約の申出期限（{deadline}）を過ぎているため、通常の解約として計算しました。"
        )
        answer.add_note("ordinary_notice", rule.clause, text)
    return question.on <= deadline


def _over_new_prices(question: LeaveQuestion, answer: DraftAnswer) -> Ending | None:
    """Gives the end where objecting sets it: the day on which the new prices would begin."""
    rule = answer.rules.price_change
    if rule is None or rule.objection_days_before is None:
        return None
    day = question.prices_from or _given_end(question, rule.clause)
    if question.supply_end and question.supply_end > day:
        text = f"値上げを理由とする解約では、ご希望の{question.supply_end}ではなく{day}に契約が終了します。"
        answer.add_note("earlier_than_wished", rule.clause, text)
    return Ending("price_rise", day, rule.clause, "新しい料金の適用開始日")


def _not_renewed(question: LeaveQuestion, answer: DraftAnswer) -> Ending:
    rule = answer.terms.needed(answer.rules.term, "contract.term", "leave.reason")
    start = required(answer.request.contract.supply_start, "contract.supply_start", rule.clause)
    # Both sides may agree to do without the notice.
    accepted = rule.model_copy(update={"notice_days": 0}) if question.by_agreement else rule
    term = last_term(accepted, start, question.on, question.supply_end)
    if term.start > max(start, question.on) and term.start >= (question.supply_end or question.on):
        text = f"{term.start}の更新をしない旨の申出期限は過ぎているため、次の満了日までの契約となります。"
        answer.add_note("notice_too_late", rule.clause, text)
    return _at_end_of(term, rule)


def _sooner_by_not_renewing(question: LeaveQuestion, notice: Notice, answer: DraftAnswer) -> Ending | None:
    """Gives the end of a term, if that is the day wished, or is sooner than notice for leaving allows."""
    rule, start, wished = answer.rules.term, answer.request.contract.supply_start, question.supply_end
    if rule is None or start is None:
        return None
    term = last_term(rule, start, question.on, wished)
    if term.end == wished or term.end < after_notice(notice, question.on, wished, answer)[0]:
        return _at_end_of(term, rule)
    return None


def _at_end_of(term: Span, rule: Term) -> Ending:
    return Ending("not_renewed", term.end, rule.clause, f"更新せず、{term.last_day}に契約期間が満了")
