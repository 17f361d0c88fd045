import csv
import io
from functools import cache
from typing import TYPE_CHECKING

from yakkan.core.calendar import Month
from yakkan.core.fields import AREA_NAMES
from yakkan.platform.pages import page_template
from yakkan.platform.spreadsheets.csv_cells import not_a_formula
from yakkan.rates.files.notice.chart import chart_of
from yakkan.rates.use_cases.notice import Notice, NoticeUnit

if TYPE_CHECKING:
    from jinja2 import Template

_MONTH_WORDS = {"bill": "分", "use": "ご使用分", "market": "の平均"}
_CSV_HEADINGS = (
    "系列,項目,エリア,契約種別,適用,版,単価,前月の単価,前月差,"
    "平均燃料価格,算定期間の初月,算定期間の最終月,根拠,計算"
)


def notice_html(notice: Notice) -> str:
    return _template().render(notice=notice)


def notice_csv(notice: Notice) -> str:
    """With a byte-order mark and CRLF, as Excel needs. A unit that is not published has an empty 単価."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_CSV_HEADINGS.split(","))
    for unit in (*notice.own, *notice.state):
        heading, record = unit.heading, unit.record or {}
        # A unit that is another utility's is averaged over no months of ours.
        window = record.get("window") if heading["kind"] != "followed" else None
        area = AREA_NAMES.get(heading["area"])
        clause = record.get("clause") or record.get("programme") or heading["clause"]
        writer.writerow(
            [
                *map(
                    not_a_formula,
                    (heading["series"], heading["label"], area, heading["plan_name"], _applies(unit)),
                ),
                *map(record.get, ("revision", "value", "previous", "change", "average_fuel_price")),
                *(Month(window[end]).japanese if window else "" for end in ("first", "last")),
                *map(not_a_formula, (clause, " / ".join(record.get("working", ())))),
            ]
        )
    return "\ufeff" + text.getvalue()


def _applies(unit: NoticeUnit) -> str:
    return Month(unit.month).japanese + _MONTH_WORDS[unit.heading["month_of"]]


def _scope(unit: NoticeUnit) -> str:
    area = AREA_NAMES.get(unit.heading["area"])
    return " ".join(filter(None, (area and f"{area}エリア", unit.heading["plan_name"])))


def _yen(text: str | None, plus: str = "") -> str:
    if text is None:
        return "―"
    return text.replace("-", "−") if text.startswith("-") or not text.strip("0.") else plus + text


@cache
def _template() -> "Template":
    return page_template(__package__, "notice.html", applies=_applies, scope=_scope, yen=_yen, chart=chart_of)
