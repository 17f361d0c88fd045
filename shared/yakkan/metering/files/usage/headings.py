"""What the headings of a usage file mean, and which column holds the energy used."""

import re
from collections.abc import Collection, Sequence

from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.platform.spreadsheets import Row, column_letter, heading_key, is_total, plain

_WHEN = (
    "日付|年月日|月日|日|日時|日付時刻|年月日時刻?|時刻|時間|時間帯|時分|時|時限"
    "|date|day|datetime|timestamp|time|hour|interval|period|ts"
)
_ROLES = {
    "slot": re.compile(
        r"(?:30分)?(?:コマ|時刻コード|時間帯?コード|時間帯?番号|slot|timecode)(?:番号|no|number)?(?:148)?"
    ),
    "start": re.compile(rf"(?:計量|計測)?(?:{_WHEN})?(?:開始|start(?:ing)?|begin|from)(?:at|{_WHEN})?"),
    "end": re.compile(rf"(?:計量|計測)?(?:{_WHEN})?(?:終了|end(?:ing)?|to)(?:at|{_WHEN})?"),
    "when": re.compile(rf"(?:ご?使用|ご?利用|計量|計測|測定|対象|取得|受渡|reading|usage|local)?(?:{_WHEN})"),
}
_REMARK = re.compile(r"[(\[].*[)\]]$|[ _](?:jst|utc)$")
_USAGE = re.compile(r"使用量|使用電力|電力量|消費|買電|受電|順潮流|30分値|kwh|usage|consum|energy|import")
_NOT_USAGE = re.compile(
    r"発電|売電|逆潮|太陽光|蓄電|充電|放電|無効|累計|積算|指示|前年|前日|予測|料金|単価|金額|円"
    r"|pv|solar|generat|export|battery|kvar|cumul|forecast|cost|price|yen|co2"
)
_UNIT = re.compile(r"(?<![a-z])(?:[kmg]?wh|[km]w)(?![a-z])")


def time_role(heading: str) -> str | None:
    """Gives `slot`, `start`, `end`, or `when` for any other heading of a date or a time."""
    keys = (heading_key(heading).replace("/", ""), heading_key(_REMARK.sub("", plain(heading).casefold())))
    return next((role for key in keys for role, pattern in _ROLES.items() if pattern.fullmatch(key)), None)


def other_unit(text: str) -> str | None:
    """Gives the unit of power or energy that the text names, unless it names kWh."""
    units = _UNIT.findall(plain(text).casefold().replace("k w", "kw").replace("w h", "wh"))
    return units[0].upper().replace("K", "k").replace("H", "h") if units and "kwh" not in units else None


def check_stated_unit(rows: Sequence[Row]) -> None:
    """Refuses a file whose notes say that its figures are in another unit."""
    notes = [(row, " ".join(row.cells)) for row in rows]
    stated = [(row, text) for row, text in notes if re.search(r"単位|\bunits?\b|^\W*[a-z]+\W*$", text, re.I)]
    if not any("kwh" in plain(text).casefold() for _, text in stated):
        for row, text in stated:
            if unit := other_unit(text):
                raise row.problem(
                    message("says that the figures are in {unit}; they must be energy in kWh", unit=unit)
                )


def usage_column(header: Row, time_columns: Collection[int], wanted: str | None) -> int:
    """Finds the column that `wanted` names by heading or letter, or else the only one of energy used."""
    others = {c: heading for c, heading in enumerate(header.cells) if heading and c not in time_columns}
    if wanted is None:
        found = [column for column, heading in others.items() if _is_usage(heading)]
        found = [column for column in found if not other_unit(others[column])] or found
    else:
        found = [column for column, heading in others.items() if heading_key(heading) == heading_key(wanted)]
        found = found or [column for column in others if column_letter(column) == plain(wanted).upper()]
    if len(found) != 1:
        raise _unclear(header, found, list(others), wanted)
    if unit := other_unit(header.cells[found[0]]):
        raise header.problem(
            message("is in {unit}; usage must be energy in kWh", unit=unit), header.cells[found[0]]
        )
    return found[0]


def _is_usage(heading: str) -> bool:
    key = heading_key(heading)
    return bool(_USAGE.search(key)) and not _NOT_USAGE.search(key) and not is_total(heading)


def _unclear(header: Row, found: list[int], others: list[int], wanted: str | None) -> Problem:
    listed = ", ".join(f"{column_letter(column)} ({header.cells[column]})" for column in found or others)
    if found:
        detail = message("the usage column is ambiguous: {columns}; choose one with --column", columns=listed)
    elif wanted is None:
        detail = message(
            "no column is headed as the energy used; choose one of {columns} with --column", columns=listed
        )
    else:
        detail = message(
            "there is no usage column {wanted}; choose one of {columns} with --column",
            wanted=wanted,
            columns=listed,
        )
    return header.problem(detail)
