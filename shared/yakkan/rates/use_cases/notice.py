"""What a month's notice shows. It is drawn from what partners may read, whoever asks for it."""

from typing import Any, NamedTuple

from yakkan.core.calendar import Month
from yakkan.core.fields import Area
from yakkan.core.problems import Problem
from yakkan.rates.request import RatesQuery
from yakkan.rates.use_cases.history import RECENT_MONTHS


class NoticeUnit(NamedTuple):
    """`month` is the one whose value the notice shows. `record` is None until that is published."""

    heading: dict[str, Any]
    month: Month
    record: dict[str, Any] | None
    recent: dict[Month, str]


class Notice(NamedTuple):
    retailer: str
    title: str
    month: Month
    own: list[NoticeUnit]
    state: list[NoticeUnit]


def notice_query(month: Month, area: Area | None) -> RatesQuery:
    return RatesQuery.model_construct(month=month.plus(-RECENT_MONTHS), last_month=month, area=area)


def notice_of(rates: dict[str, Any], month: Month) -> Notice:
    """`rates` is the answer to `notice_query`."""
    units = [_unit(heading, month) for heading in rates["units"]]
    own = [unit for unit in units if unit.heading["kind"] != "state"]
    if not own:
        raise Problem.at(
            "terms", f"{rates['terms']} has no unit price of its own to give notice of", "not_found"
        )
    if not any(unit.record for unit in own):
        raise Problem.at("month", f"{rates['terms']} has published nothing for {month}", "rate_not_published")
    state = [unit for unit in units if unit.heading["kind"] == "state"]
    return Notice(
        rates["retailer"],
        rates["title"],
        month,
        [unit for unit in own if unit.record or _is_awaited(unit)],
        state,
    )


def _is_awaited(unit: NoticeUnit) -> bool:
    """A transitional unit is seldom needed outside its own month, so it is not announced as missing."""
    return unit.month in unit.heading["unpublished"] and not unit.heading["transitional"]


def _unit(heading: dict[str, Any], month: Month) -> NoticeUnit:
    # A month's bill carries the market mean of the month in which its metering period began.
    shown = month.plus(-1) if heading["month_of"] == "market" else month
    records = {Month(each["month"]): each for each in heading["months"]}
    recent = {m: records[m]["value"] for m in shown.plus(1 - RECENT_MONTHS).through(shown) if m in records}
    return NoticeUnit(heading, shown, records.get(shown), recent)
