"""When a contract can end or change, and the fees for it."""

from datetime import date

from yakkan.core.calendar import DAY, Month
from yakkan.core.exact import round_half_up
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.lifetime.answer import DraftAnswer, required
from yakkan.lifetime.counting import anniversary, term_holding
from yakkan.lifetime.ending import REASONS, ending_of
from yakkan.lifetime.notice import after_notice, check_not_before_notice, note_if_later
from yakkan.lifetime.request import ChangeQuestion, LeaveQuestion
from yakkan.lifetime.settlement import settle
from yakkan.terms.lifetime import LeavingFee, LeavingReason


def leave(question: LeaveQuestion, answer: DraftAnswer) -> None:
    """Adds the day on which the contract ends, and any fee or settlement for leaving."""
    check_not_before_notice(question.supply_end, question.on, "leave.supply_end")
    reason, end, clause, working = ending_of(question, answer)
    _check_after_start(end, "leave.supply_end", answer)
    note_if_later(question.supply_end, end, clause, answer)
    answer.add_date("supply_end", "契約の終了日", end, clause, working)
    if reason == "without_cause":
        answer.add_note("waived", clause, f"{REASONS[reason]}のため、解約の手数料や精算はありません。")
        return
    if fee := _leaving_fee(answer):
        _charge_leaving_fee(fee, reason, end, question.supply_end, answer)
    if settlement := answer.rules.leaving_settlement:
        if reason in settlement.waived_for:
            answer.add_note("waived", settlement.clause, f"{REASONS[reason]}によるため、精算はありません。")
        else:
            settle(settlement, end, 0, answer, needs_consent=reason == "own_choice")
    if (plan_fee := answer.rules.plan_fee) and reason in plan_fee.waived_for:
        answer.add_note("waived", plan_fee.clause, f"{REASONS[reason]}によるため、解約金はかかりません。")
    else:
        _charge_plan_fee(answer)


def change(question: ChangeQuestion, answer: DraftAnswer) -> None:
    """Adds the day on which a change takes effect, and any fee or settlement for it."""
    rules = answer.rules
    notice = answer.rule(rules.change, "contract.change")
    check_not_before_notice(question.start, question.on, "change.from")
    if question.by_agreement:
        day, working = required(question.start, "change.from", notice.clause), "双方の合意による"
    else:
        day, working = after_notice(notice, question.on, question.start, answer)
        note_if_later(question.start, day, notice.clause, answer)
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


def _leaving_fee(answer: DraftAnswer) -> LeavingFee | None:
    request = answer.request
    for fee in answer.rules.leaving_fees:
        fits_plan = not fee.plans or required(request.plan, "plan", fee.clause) in fee.plans
        if fits_plan and (fee.option is None or fee.option in request.contract.options):
            return fee
    return None


def _charge_leaving_fee(
    fee: LeavingFee, reason: LeavingReason, end: date, wished: date | None, answer: DraftAnswer
) -> None:
    renews = None
    if reason in fee.waived_for:
        answer.add_note("waived", fee.clause, f"{REASONS[reason]}によるため、{fee.label}はかかりません。")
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
    if wished and wished < free_from <= end:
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
