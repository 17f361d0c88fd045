"""When a contract can end or change, and the fees for it."""

from datetime import date

from yakkan.core.calendar import DAY, Month
from yakkan.core.exact import round_half_up
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.lifetime.answer import DraftAnswer, required
from yakkan.lifetime.counting import add_bank_days, anniversary, reading_from, term_holding
from yakkan.lifetime.request import ChangeQuestion, LeaveQuestion
from yakkan.lifetime.settlement import settle
from yakkan.terms.lifetime import LeavingFee, Notice

_REASONS = {
    "own_choice": "お客さまのご都合",
    "price_rise": "料金の値上げ",
    "force_majeure": "不可抗力",
    "terminated": "小売電気事業者からの解約",
}


def leave(question: LeaveQuestion, answer: DraftAnswer) -> None:
    """Adds the day on which the contract ends, and any fee or settlement for leaving."""
    rules, reason = answer.rules, question.reason
    notice = answer.rule(rules.leaving, "contract.leaving")
    termination = answer.terms.arrears and answer.terms.arrears.termination
    if reason == "terminated" and termination and termination.notice_days and not question.by_agreement:
        notice = Notice(clause=termination.clause, days=termination.notice_days)
        end, working = _after_notice(notice, question.on, question.supply_end, answer)
    elif question.by_agreement or reason != "own_choice":
        how = "双方の合意" if question.by_agreement else _REASONS[reason]
        end, working = required(question.supply_end, "leave.supply_end", notice.clause), f"{how}による"
    else:
        end, working = _after_notice(notice, question.on, question.supply_end, answer)
    _check_after_start(end, "leave.supply_end", answer)
    answer.add_date("supply_end", "契約の終了日", end, notice.clause, working)
    if fee := _leaving_fee(answer):
        _charge_leaving_fee(fee, end, question, answer)
    if settlement := rules.leaving_settlement:
        if reason in settlement.waived_for:
            answer.add_note("waived", settlement.clause, f"{_REASONS[reason]}によるため、精算はありません。")
        else:
            settle(settlement, end, 0, answer, needs_consent=reason == "own_choice")
    _charge_plan_fee(answer)


def change(question: ChangeQuestion, answer: DraftAnswer) -> None:
    """Adds the day on which a change takes effect, and any fee or settlement for it."""
    rules = answer.rules
    notice = answer.rule(rules.change, "contract.change")
    if question.by_agreement:
        day, working = required(question.start, "change.from", notice.clause), "双方の合意による"
    else:
        day, working = _after_notice(notice, question.on, question.start, answer)
    _check_after_start(day, "change.from", answer)
    answer.add_date("takes_effect", "変更の適用開始日", day, notice.clause, working)
    if fee := rules.change_fee:
        answer.add_line(
            "change_fee", fee.label, fee.yen(answer.terms.tax_percent), fee.clause, "1契約（税込）"
        )
    if settlement := rules.reduction_settlement:
        kw = required(question.kw, "change.kw", settlement.clause)
        settle(settlement, day, round_half_up(kw), answer, needs_consent=True)
    _charge_plan_fee(answer)


def _check_after_start(day: date, path: str, answer: DraftAnswer) -> None:
    start = answer.request.contract.supply_start
    if start and day <= start:
        raise Problem.at(path, message("must be after contract.supply_start, {day}", day=start))


def _after_notice(rule: Notice, given: date, wished: date | None, answer: DraftAnswer) -> tuple[date, str]:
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
    if wished and wished != day:
        answer.add_note(
            "later_than_wished", rule.clause, f"ご希望の{wished}は確約できないため、{day}として計算しました。"
        )
    return day, working


def _leaving_fee(answer: DraftAnswer) -> LeavingFee | None:
    request = answer.request
    for fee in answer.rules.leaving_fees:
        fits_plan = not fee.plans or required(request.plan, "plan", fee.clause) in fee.plans
        if fits_plan and (fee.option is None or fee.option in request.contract.options):
            return fee
    return None


def _charge_leaving_fee(fee: LeavingFee, end: date, question: LeaveQuestion, answer: DraftAnswer) -> None:
    reason, renews = question.reason, None
    if reason in fee.waived_for:
        answer.add_note("waived", fee.clause, f"{_REASONS[reason]}によるため、{fee.label}はかかりません。")
        return
    start, term = (
        required(answer.request.contract.supply_start, "contract.supply_start", fee.clause),
        answer.rules.term,
    )
    if fee.each_term and term:
        start, renews = term_holding(start, term.months, end - DAY)
    if fee.counted_from == "month":
        start = Month.of(start).day(1)
    free_from = anniversary(start, fee.months)
    answer.add_date(
        "free_from",
        f"{fee.label}がかからない最初の終了日",
        free_from,
        fee.clause,
        f"{start}から{fee.months}か月",
    )
    if renews and free_from <= renews:
        label = f"{fee.label}がかからない最後の終了日"
        answer.add_date(
            "free_until", label, renews, fee.clause, "この日に更新されると、最低利用期間が改めて始まります"
        )
    yen = fee.yen(answer.terms.tax_percent)
    if question.supply_end and question.supply_end < free_from <= end:
        text = f"手続きが早く終わり{free_from}より前に終了した場合は、{fee.label}{yen:,}円がかかります。"
        answer.add_note("fee_if_earlier", fee.clause, text)
    if end < free_from:
        answer.add_line("leaving_fee", fee.label, yen, fee.clause, f"{free_from}より前の終了: 1契約（税込）")


def _charge_plan_fee(answer: DraftAnswer) -> None:
    yen, rule = answer.request.contract.plan_fee, answer.rules.plan_fee
    if yen is not None:
        rule = answer.terms.needed(rule, "contract.plan_fee", "contract.plan_fee")
        answer.add_line("plan_fee", "解約金", yen, rule.clause, "料金プランに定める額")
    elif rule:
        answer.add_note(
            "plan_fee_unknown", rule.clause, "料金プランに解約金の定めがある場合は、別にかかります。"
        )
