"""Questions that are answered by dates alone."""

from datetime import date

from yakkan.core.calendar import DAY
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.lifetime.answer import DraftAnswer, required
from yakkan.lifetime.counting import add_bank_days, anniversary, reading_from, term_holding
from yakkan.lifetime.request import ArrearsQuestion, PriceChangeQuestion, Question
from yakkan.terms.lifetime import BusinessDays


def start(question: Question, answer: DraftAnswer) -> None:
    """Adds the day by which supply starts."""
    rule = answer.rule(answer.rules.start, "contract.start")
    answer.add_date("supply_starts_by", "供給開始の期限", *_deadline(rule, question.on))


def invoice(question: Question, answer: DraftAnswer) -> None:
    """Adds the day by which a period is invoiced."""
    rule = answer.rule(answer.rules.invoice, "contract.invoice")
    answer.add_date("invoice_by", "請求書の開示期限", *_deadline(rule, question.on - DAY))


def _deadline(rule: BusinessDays, day: date) -> tuple[date, str, str]:
    """Gives the last of the rule's bank days after that day, with its clause and working."""
    return add_bank_days(day, rule.business_days), rule.clause, f"{day}の{rule.business_days}営業日後"


def renewal(question: Question, answer: DraftAnswer) -> None:
    """Adds the end of the running term, its renewal, and the last day for notice against that."""
    rule = answer.rule(answer.rules.term, "contract.term")
    supply_start = required(answer.request.contract.supply_start, "contract.supply_start", rule.clause)
    term, clause = term_holding(supply_start, rule.months, question.on), rule.clause
    notice_by = term.last_day - DAY * rule.notice_days
    before = f"満了日の{rule.notice_days}日前" if rule.notice_days else "満了日まで"
    answer.add_date("notice_by", "更新しない場合の申出期限", notice_by, clause, before)
    answer.add_date(
        "term_ends", "契約期間の満了日", term.last_day, clause, f"{term.start}から{rule.months}か月"
    )
    answer.add_date("renews", "更新日", term.end, clause, "満了日の翌日")
    if question.on > notice_by:
        answer.add_note("notice_too_late", clause, "今回の更新をしない旨の申出期限は過ぎています。")


def price_change(question: PriceChangeQuestion, answer: DraftAnswer) -> None:
    """Adds the deadlines for announcing and objecting to new prices, and the day they apply from."""
    rule = answer.rule(answer.rules.price_change, "contract.price_change")
    day, clause, announced = question.on, rule.clause, question.announced_on
    if rule.notice_days is not None:
        notice = DAY * rule.notice_days
        if announced and announced + notice > day:
            day = announced + notice
            text = f"{rule.notice_days}日前までの通知に間に合わないため、適用開始日は早くても{day}です。"
            answer.add_note("notice_too_late", clause, text)
        answer.add_date("announce_by", "通知の期限", day - notice, clause, f"{day}の{rule.notice_days}日前")
    if (days := rule.objection_days_before) is not None:
        answer.add_date("object_by", "解約の申出期限", day - DAY * days, clause, f"{day}の{days}日前")
        answer.add_date("supply_end", "解約する場合の終了日", day, clause, f"{day - DAY}まで供給")
    if (days := rule.objection_days_after) is not None:
        answer.add_date("object_by", "異議の申出期限", day + DAY * days, clause, f"{day}の{days}日後")
    working = "変更の効力が生じる日"
    if rule.from_next_reading:
        reading_day = required(answer.request.contract.reading_day, "contract.reading_day", clause)
        day, working = reading_from(day + DAY, reading_day), f"{day}の直後の検針日"
    answer.add_date("applies_from", "新しい条件の適用開始日", day, clause, working)


def arrears(question: ArrearsQuestion, answer: DraftAnswer) -> None:
    """Adds the first days on which suspension and termination may be announced, and carried out."""
    rules, given = answer.rule(answer.terms.arrears, "arrears"), question.notice_on
    if given and given <= question.on:
        raise Problem.at("arrears.notice_on", message("must be after the due date, {day}", day=question.on))
    for code, name, rule in (
        ("suspension", "供給停止", rules.suspension),
        ("termination", "解約", rules.termination),
    ):
        if rule is None:
            continue
        months, clause = rule.after_months, rule.clause
        if question.other_debt and rule.other_debts:
            months, clause = 0, rule.other_debts.clause
        grounds = anniversary(question.on + DAY, months)
        passed = f"から{months}か月" if months else ""
        answer.add_date(
            f"{code}_notice_from",
            f"{name}を予告できる日",
            grounds,
            clause,
            f"支払期日{question.on}{passed}を経過",
        )
        notice, days = max(grounds, given or grounds), rule.notice_days or 0
        working = f"{notice}の予告から{days}日後" if days else f"{notice}の予告の後"
        answer.add_date(f"{code}_from", f"{name}ができる最初の日", notice + DAY * days, clause, working)
        if rule.notice_days is None:
            answer.add_note("no_notice_period", clause, f"{name}の予告は必要ですが、日数の定めはありません。")
