"""The columns that say where, when and how much was used. Tables of readings and of bills share them."""

from typing import Any

from yakkan.core.exact import number_text, read_number
from yakkan.core.messages import message
from yakkan.metering.readings.wording import INDEX_WENT_DOWN
from yakkan.platform.spreadsheets import read_supply_point
from yakkan.platform.spreadsheets.columns import (
    KW,
    KWH,
    Column,
    amount_column,
    day_column,
    number_column,
    read_text,
    whole_amount_column,
)


def usage_columns(contract: str = "", period: str = "", usage: str = "") -> dict[str, Column]:
    """Gives the columns by name. Each argument is the start of the paths of that kind, with its dot."""
    return {
        "supply_point": Column(
            "supply_point",
            (
                "供給地点特定番号",
                "供給地点番号",
                "地点番号",
                "supply point number",
                "supply point id",
                "SPID",
            ),
            read_supply_point,
        ),
        "note": Column(
            "note", ("備考", "メモ", "notes", "memo", "remarks", "comment", "comments"), read_text
        ),
        "supply_start": day_column(f"{contract}supply_start", "供給開始日"),
        "supply_end": day_column(f"{contract}supply_end", "供給終了日", "契約終了日"),
        "previous_reading": day_column(
            f"{period}previous_reading", "前回検針日", "前月検針日", "previous reading date"
        ),
        "reading": day_column(
            f"{period}reading", "今回検針日", "検針日", "当月検針日", "reading date", "current reading date"
        ),
        "kwh": amount_column(
            f"{usage}kwh",
            KWH,
            "使用量",
            "ご使用量",
            "使用電力量",
            "ご使用電力量",
            "電力使用量",
            "電気使用量",
            "当月使用量",
            "usage",
            "consumption",
        ),
        "previous_index": whole_amount_column(
            "meter.previous",
            KWH,
            "前回指示数",
            "前回指針",
            "前月指針",
            "前月指示数",
            "前回指示値",
            "前回検針値",
            "previous meter reading",
        ),
        "index": whole_amount_column(
            "meter.index",
            KWH,
            "今回指示数",
            "今回指針",
            "当月指針",
            "当月指示数",
            "今回指示値",
            "今回検針値",
            "current meter reading",
        ),
        "multiplier": number_column("meter.multiplier", ("倍",), "乗率", "倍率"),
        "power_factor": number_column(f"{usage}power_factor", ("%",), "力率"),
        "max_demand_kw": amount_column(f"{usage}max_demand_kw", KW, "最大需要電力"),
    }


def band_columns(usage: str = "") -> Column:
    """Gives the group of the columns headed like `bands.night`."""
    return amount_column(f"{usage}bands", KWH)


def apply_indexes(meter: dict[str, str], usage: dict[str, Any]) -> dict[str, str] | None:
    """Sets `kwh` from a row's meter indexes, and gives them. Raises `ValueError` if they do not fit."""
    if not meter:
        return None
    if meter.keys() - {"multiplier"}:
        usage["kwh"] = _metered(meter, usage.get("kwh"))
        return {"previous_index": meter.pop("previous"), **meter}
    if usage.keys() & {"kwh", "bands"} and read_number(meter["multiplier"]) != 1:
        raise ValueError(
            message(
                "乗率 (multiplier) applies to the meter indexes, which are empty; give them, "
                "or leave it empty if 使用量 (kwh) includes it"
            )
        )
    return None


def _metered(meter: dict[str, str], stated: str | None) -> str:
    if "previous" not in meter or "index" not in meter:
        raise ValueError(
            message("give both meter indexes, 前回指示数 (previous_index) and 今回指示数 (index)")
        )
    previous, index, multiplier = map(
        read_number, (meter["previous"], meter["index"], meter.get("multiplier", 1))
    )
    if previous < 0 or multiplier <= 0:
        raise ValueError(message("a meter index must not be negative, and 乗率 (multiplier) must be above 0"))
    if index < previous:
        raise ValueError(INDEX_WENT_DOWN)
    kwh = (index - previous) * multiplier
    if stated is not None and read_number(stated) != kwh:
        raise ValueError(
            message(
                "使用量 (kwh) is {stated}, and the meter indexes give {kwh}",
                stated=stated,
                kwh=number_text(kwh),
            )
        )
    return number_text(kwh)
