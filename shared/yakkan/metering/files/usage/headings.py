"""What the headings of a usage file mean, and which column holds the energy used."""

import re
from collections.abc import Collection

from yakkan.core.messages import Message, joined, message
from yakkan.core.problems import Problem
from yakkan.platform.spreadsheets import Row, column_letter, heading_key, is_total, plain
from yakkan.platform.spreadsheets.cells import quoted
from yakkan.platform.spreadsheets.stated_units import units_in_heading
from yakkan.platform.spreadsheets.units import without_units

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
_USAGE = re.compile(r"使用量|使用電力|電力量|消費|買電|受電|順潮流|30分値|usage|consum|energy|import")
# Passed over when the column is looked for, though --column may name one.
_UNLIKELY = re.compile(
    r"太陽光|蓄電|充電|放電|無効|前年|前日|予測|料金|単価|金額|円|(?<![wh])単位$|pv|solar|battery|kvar|forecast|cost|price|yen|co2"
)
_OTHER_QUANTITIES = (
    (r"累計|累積|積算|指示[数値]|指針|cumul|runningtotal|meterreading|register", message("a running total")),
    (r"ガス|(?<![a-z])gas", message("gas")),
    (r"水道|給水|水使用|水量|湯使用|^水$|water(?!heat)", message("water")),
    (r"発電|generat|^(?:pv|solar|太陽光)(?:k?wh?)?$", message("electricity generated")),
    (r"売電|逆潮|逆方向|余剰|export|feedin", message("electricity exported")),
    (r"瞬時|instant|最大(?!需要)|^max", message("a peak or a momentary value")),
)
# Stands between the two rows of one heading.
STACKED = "\n"


def time_role(heading: str) -> str | None:
    """Gives `slot`, `start`, `end`, or `when` for any other heading of a date or a time."""
    keys = (heading_key(heading).replace("/", ""), heading_key(_REMARK.sub("", plain(heading).casefold())))
    return next((role for key in keys for role, pattern in _ROLES.items() if pattern.fullmatch(key)), None)


def other_quantity(text: str) -> Message | None:
    """Names what a heading is of, if that is something other than electricity used in each slot."""
    key = heading_key(text)
    return next((name for pattern, name in _OTHER_QUANTITIES if re.search(pattern, key)), None)


def not_usage(text: str, quantity: Message) -> Message:
    """Says why a column or a file is not billed."""
    return message(
        "{text} is {quantity}, not the electricity used in each slot", text=quoted(text), quantity=quantity
    )


def is_usage(heading: str) -> bool:
    """Tells whether a heading is that of electricity used, by its words or its unit."""
    key = heading_key(heading)
    fits = _USAGE.search(key) or any(unit.base in ("kWh", "kW") for unit in units_in_heading(heading))
    return bool(fits) and not (_UNLIKELY.search(key) or other_quantity(heading) or is_total(heading))


def usage_column(header: Row, time_columns: Collection[int], wanted: str | None) -> int:
    """Finds the column that `wanted` names by heading or letter, or else the only one of energy used."""
    others = {c: heading for c, heading in enumerate(header.cells) if heading and c not in time_columns}
    if wanted is None:
        found = [column for column, heading in others.items() if is_usage(heading)]
        best = min((_rank(others[column]) for column in found), default=0)
        found = [column for column in found if _rank(others[column]) == best]
    else:
        found = [column for column, heading in others.items() if heading_key(heading) == heading_key(wanted)]
        found = found or [column for column in others if column_letter(column) == plain(wanted).upper()]
        found = found or [
            column for column, heading in others.items() if heading_key(wanted) in _names(heading)
        ]
    if len(found) != 1:
        raise _unclear(header, found, list(others), wanted)
    if quantity := other_quantity(others[found[0]]):
        raise header.problem(not_usage(others[found[0]], quantity))
    return found[0]


def _names(heading: str) -> set[str]:
    return {heading_key(without_units(part)) for part in heading.split(STACKED)}


def _rank(heading: str) -> bool:
    """Puts energy before power, which is often the same figure doubled."""
    return any(unit.base == "kW" for unit in units_in_heading(heading))


def _unclear(header: Row, found: list[int], others: list[int], wanted: str | None) -> Problem:
    listed = ", ".join(
        f"{column_letter(column)} ({' '.join(header.cells[column].split())})" for column in found or others
    )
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
    named = [(header.cells[column], other_quantity(header.cells[column])) for column in others if not found]
    causes = [not_usage(heading, quantity) for heading, quantity in named if quantity and wanted is None]
    return header.problem(joined("; ", [*causes[:3], detail]))
