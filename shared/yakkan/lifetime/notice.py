"""The day on which a notice takes effect."""

from datetime import date

from yakkan.core.calendar import DAY, Span
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.lifetime.answer import DraftAnswer, required
from yakkan.lifetime.counting import add_bank_days, reading_from, term_holding
from yakkan.terms.lifetime import Notice, Term


def after_notice(rule: Notice, given: date, wished: date | None, answer: DraftAnswer) -> tuple[date, str]:
    """Gives the first day, from the one wished on, that the notice allows, with its working."""
    day = given + DAY * rule.days
    while rule.business_days and add_bank_days(day, -rule.days) < given:
        day += DAY
    unit = "営業日" if rule.business_days else "日"
    working = f"{given}の通知から{rule.days}{unit}" if rule.days else f"{given}の通知"
    if rule.takes_effect == "reading_after":
        day += DAY
    onward = "が経過した後" if rule.days else "後"
    if wished and wished >= day:
        day, working, onward = wished, f"ご希望の{wished}", "以降"
    if rule.takes_effect != "any_day":
        reading_day = required(answer.request.contract.reading_day, "contract.reading_day", rule.clause)
        day, working = reading_from(day, reading_day), f"{working}{onward}の最初の検針日"
    return day, working


def last_term(rule: Term, supply_start: date, given: date, wished: date | None) -> Span:
    """Gives the first term whose renewal the notice can stop, and that does not end before the day wished."""
    return term_holding(
        supply_start, rule.months, max(given + DAY * rule.notice_days, (wished or given) - DAY)
    )


def note_if_later(wished: date | None, day: date, clause: str, answer: DraftAnswer) -> None:
    """Notes that the day wished had to give way."""
    if wished and wished < day:
        text = f"ご希望の{wished}は確約できないため、{day}として計算しました。"
        answer.add_note("later_than_wished", clause, text)


def check_not_before_notice(day: date | None, given: date, path: str) -> None:
    """Raises `Problem` if an end or a change is dated before its own notice."""
    if day and day < given:
        raise Problem.at(path, message("must not be before the day of the notice, {day}", day=given))
