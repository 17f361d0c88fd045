"""The checks that only a month can make, since they set a contract beside its supply point's readings."""

from datetime import date

from yakkan.billing.checks import FailedCheck, failed_check
from yakkan.billing.month.point import Point
from yakkan.billing.month.price_request import DRIFT_DAYS, StoredRequest
from yakkan.core.calendar import Span, add_months, nearest_day
from yakkan.core.exact import round_half_up
from yakkan.core.messages import message
from yakkan.customers.contract import StoredContract
from yakkan.pricing.proration import days_of_a_month


def checks_of_month(point: Point, contract: StoredContract, made: StoredRequest) -> list[FailedCheck]:
    """Gives the checks that a request fails which was made from what is stored."""
    period = made.request.period
    metering = Span(period.previous_reading, period.reading)
    days = contract.days.overlap(metering)
    found = (
        _move_as_reading_day(point, contract, metering, made),
        _demand_left_out(point, contract, days, made),
    )
    return [each for each in found if each]


def _move_as_reading_day(
    point: Point, contract: StoredContract, metering: Span, made: StoredRequest
) -> FailedCheck | None:
    """Fails a period that a move seems to have cut short, where the whole one is prorated otherwise."""
    moves = {*contract.days} & {*metering}
    if not moves:
        return None
    readings = point.readings
    others = [day for day in readings.reading_days() if day not in moves]
    number = contract.reading_day or (others[0].day if len(others) > 1 else None)
    if number is None:
        return None
    never_drifts = all(day == nearest_day(day, number) for day in others)
    if not (contract.reading_day or never_drifts):
        return None
    # A table states its reading days, but a message's name may be the day of the move.
    is_stated = any(each.previous_reading and each.reading == metering.end for each in readings.in_force)
    drift = 0 if never_drifts and not is_stated else DRIFT_DAYS
    moves -= {each.next_reading for each in readings.in_force}

    def regular(day: date, outwards: int) -> date:
        usual = nearest_day(day, number)
        return usual if day in moves and (usual - day).days * outwards > drift else day

    whole, request = Span(regular(metering.start, -1), regular(metering.end, 1)), made.request
    periods = (
        request.period,
        request.period.model_copy(update={"previous_reading": whole.start, "reading": whole.end}),
    )
    billed, is_split = contract.days.overlap(metering).days, bool(request.contract.changes)
    if len({days_of_a_month(made.terms.proration, each, billed, is_split) for each in periods}) == 1:
        return None
    detail = message(
        "the period {start} to {end} starts or ends on the day of the move, where the regular readings "
        "{usual_start} and {usual_end} are expected; add the reading with those days, the move as "
        "supply_start or supply_end, and --correct",
        start=metering.start,
        end=metering.end,
        usual_start=whole.start,
        usual_end=whole.end,
    )
    text = "入退去の日が検針日になっています。定例の検針日で検針値を登録し直してください。"
    return failed_check("period_not_a_month", detail, text)


def _demand_left_out(
    point: Point, contract: StoredContract, days: Span, made: StoredRequest
) -> FailedCheck | None:
    """Fails a first bill whose contract power may change once the month before it is billed."""
    history = made.request.contract.demand_history
    if not history or point.bills_of(contract, Span(date.min, days.start)):
        return None
    before = contract.days.overlap(Span(add_months(days.start, -1), days.start))
    if not before.days:
        return None
    kw = point.readings.most_demand(before)
    if kw is None:
        if not any(each.reading == days.start for each in point.readings.in_force):
            return None  # Nothing was read for those days, so they were billed elsewhere.
    elif round_half_up(kw) == history[-1] or max([*history[1:], round_half_up(kw)]) == max(history):
        return None
    detail = message(
        "{first} to {last} has a reading and no bill, and its demand is not the last of demand_history; "
        "bill those days first, or put the history right with `yakkan customers add --correct`",
        first=before.start,
        last=before.last_day,
    )
    text = "前の期間の最大需要電力が契約電力に反映されていません。先に前の月を請求してください。"
    return failed_check("days_unbilled", detail, text)
