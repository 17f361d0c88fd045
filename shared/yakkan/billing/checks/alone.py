"""The checks that need no other bill."""

from collections.abc import Iterator
from datetime import date

from yakkan.billing.checks.verdict import FailedCheck, failed_check
from yakkan.billing.job import Job
from yakkan.core.calendar import japanese_day
from yakkan.core.exact import divide, round_half_up
from yakkan.core.fields import AREA_NAMES, AREAS
from yakkan.core.messages import Message, joined, message
from yakkan.core.money import SEN_PER_YEN, sen_count, yen_text
from yakkan.pricing.exact_bill import ExactBill
from yakkan.pricing.sense import unit_label, unlikely_in
from yakkan.rates.rate import Rate, RateSource, subsidy_series
from yakkan.terms.model import Terms
from yakkan.terms.unit_prices import MarketMean


def checks_alone(job: Job, priced: ExactBill, rates: RateSource, issued_on: date) -> list[FailedCheck]:
    """Gives the checks that a bill fails by itself."""
    found = (
        _wrong_area(job, priced.terms),
        _future_period(priced, issued_on),
        *(failed_check(*each) for each in unlikely_in(job.request, priced)),
        _unit_price_differs(priced, rates) if job.request.unit_prices else None,
        _no_due_date(priced),
    )
    return [each for each in found if each]


def _wrong_area(job: Job, terms: Terms) -> FailedCheck | None:
    digits, stated = job.supply_point[:2], job.request.contract.area
    area, served = AREAS[int(digits) - 1], (stated,) if stated else terms.areas
    if area in served:
        return None
    detail = message(
        "a supply point that starts {digits} is in {area}, and this contract is for {served}; "
        "check the supply point, the terms and the area",
        digits=digits,
        area=area,
        served=", ".join(f"{each} ({AREAS.index(each) + 1:02})" for each in served),
    )
    text = (
        f"供給地点特定番号は{AREA_NAMES[area]}エリア（{digits}）のものですが、"
        f"契約は{'・'.join(AREA_NAMES[each] for each in served)}エリアです。"
        "番号と約款、エリアをご確認ください。"
    )
    return failed_check("wrong_area", detail, text)


def _future_period(priced: ExactBill, issued_on: date) -> FailedCheck | None:
    last_day = priced.billed.last_day
    if last_day <= issued_on:
        return None
    detail = message(
        "the billed days run to {last_day}, after the day of issue, {issued_on}; "
        "check the reading days, or bill it once the period has ended",
        last_day=last_day,
        issued_on=issued_on,
    )
    text = (
        f"使用期間の最終日（{japanese_day(last_day)}）が、発行日（{japanese_day(issued_on)}）より後です。"
        "検針日をご確認ください。"
    )
    return failed_check("future_period", detail, text)


def _unit_price_differs(priced: ExactBill, rates: RateSource) -> FailedCheck | None:
    found = list(_differences(priced, rates))
    if not found:
        return None
    details, texts = zip(*found, strict=True)
    remedy = message("leave it out to use the published one")
    text = "".join(texts) + "空欄にすると公表済みの単価で計算します。"
    return failed_check("unit_price_differs", joined("; ", [*details, remedy]), text)


def _differences(priced: ExactBill, rates: RateSource) -> Iterator[tuple[Message, str]]:
    terms = priced.terms
    for name, given in priced.rates:
        published = None if given.revision else rates.rate(given.series, given.month)
        if published is None or _bill_alike(name, given, published, terms):
            continue
        price, expected = yen_text(given.value), yen_text(published.value)
        detail = message(
            "unit_prices.{name} is {price}, and {expected} is published for {month}",
            name=name,
            price=price,
            expected=expected,
            month=given.month,
        )
        text = (
            f"{given.month.japanese}の{unit_label(name, terms)}は {price} 円と入力されていますが、"
            f"公表済みの単価は {expected} 円です。"
        )
        if name != "subsidy" and (gap := _subsidy_between(given, published, priced, rates)):
            why = message("the gap is the subsidy of {gap}, which belongs on a line of its own", gap=gap)
            detail = joined("; ", [detail, why])
            text += f"差額は国の支援単価（{gap} 円）と同じです。支援分は単価に含めず、別に値引きします。"
        yield detail, text


def _bill_alike(name: str, given: Rate, published: Rate, terms: Terms) -> bool:
    """Tells whether two values are the same as a bill uses them. It rounds a market mean first."""
    if given.value == published.value:
        return True
    for unit in terms.unit_prices:
        if unit.name == name and isinstance(unit, MarketMean):
            step = divide(SEN_PER_YEN, 10**unit.decimals)
            return (
                len({round_half_up(divide(sen_count(each.value), step)) for each in (given, published)}) == 1
            )
    return False


def _subsidy_between(given: Rate, published: Rate, priced: ExactBill, rates: RateSource) -> str | None:
    """Gives the subsidy, if it is just what lies between the two values."""
    series = subsidy_series(priced.terms.plans[priced.plan].voltage)
    subsidies = [rate for name, rate in priced.rates if name == "subsidy"]
    subsidies += filter(None, (rates.rate(series, month) for month in (priced.bill_month, given.month)))
    gap = max(published.value - given.value, given.value - published.value)
    return yen_text(gap) if any(each.value == gap for each in subsidies) else None


def _no_due_date(priced: ExactBill) -> FailedCheck | None:
    # Terms that have rules leave the date open only for another to set, as a card company does.
    payment = priced.terms.payment
    if priced.due_date or payment.due:
        return None
    detail = message(
        "these terms have the invoice set the due date ({clause}), and none is set; give the row a due_date, "
        "or for a month store due_day with `yakkan settings set`",
        clause=payment.clause,
    )
    text = f"この約款では、支払期日を請求書で定めます（{payment.clause}）。支払期日を入力してください。"
    return failed_check("no_due_date", detail, text)
