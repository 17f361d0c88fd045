"""Numbers and supply point numbers as people type them. A reader raises a `ValueError` that says why."""

import re
from collections.abc import Iterable
from functools import reduce
from unicodedata import normalize

from yakkan.core.exact import Exact, read_number
from yakkan.core.fields import SUPPLY_POINT
from yakkan.core.messages import joined, message

# Stands in a cell whose formula has no saved result.
UNCALCULATED = "#UNCALCULATED"

_SUPPLY_POINT_DIGITS = 22
_ENTER_AS_TEXT = message("format the column as text (文字列) and enter the number again from its source")
_LOOK_ALIKES = str.maketrans(dict.fromkeys("−‐‑‒–—―", "-") | {"〜": "~", "\u200b": None, "\ufeff": None})
_KEPT_AS_TEXT = re.compile(r"=\"(.*)\"|'(.*)")
_NUMBER = re.compile(
    r"(?P<sign>[-+▲△ー]?) ?(?P<yen>[¥\\]?) ?(?P<late_sign>-?)"
    r"(?P<digits>[0-9.][0-9.,]*(?:[eE][-+]?[0-9]+)?) ?(?P<unit>[^0-9]*)"
)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]*)?")
_WITHOUT_GROUPS = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_EXPONENT = re.compile(r"[0-9]+(?:\.(?P<decimals>[0-9]*))?[eE]\+?(?P<power>[0-9]{1,9})")
_POINT_OR_COMMA = re.compile(r"[^0-9.]*[1-9][0-9]{0,2}\.[0-9]{3}[^0-9.]*")
_EXCEL_ERROR = re.compile(r"#(?:N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|#+)")
_FROM_NOTHING = re.compile(r"|[¥\\]?0(?:\.0+)?[^0-9]{0,4}|0?0:00(?::00)?|(?:1899|1900)[-/].*")
_TOTAL = re.compile(
    r"(?:.{0,12}(?:合 ?計|小 ?計|総 ?計|累計|[日月年]計)|計|(?:grand |sub ?)?totals?|sum)(?:\b.*|値|使用量)?"
)


def plain(text: str) -> str:
    """Makes text half-width and trimmed, with one kind of dash and tilde, and no Excel marks for text."""
    if not text.isascii():
        text = normalize("NFKC", text).translate(_LOOK_ALIKES)
    text = text.strip()
    if text[:1] in "='" and (kept := _KEPT_AS_TEXT.fullmatch(text)):
        return (kept[1] or kept[2] or "").strip()
    return text


def quoted(text: str) -> str:
    """Quotes a cell for a message: short, and with nothing that a terminal would act on."""
    shown = "".join(character if character.isprintable() else " " for character in text[:40])
    return f'"{shown}{"…" if len(text) > 40 else ""}"'


def either(choices: Iterable[str]) -> str:
    """Lists choices for a message, as in `円 or yen`."""
    return reduce(lambda first, second: message("{first} or {second}", first=first, second=second), choices)


def filled(text: str) -> str:
    """Gives the plain text of a cell that must hold something."""
    text = plain(text)
    if not text:
        raise ValueError(message("is empty"))
    if text == UNCALCULATED:
        raise ValueError(
            message("is a formula whose result was not saved; open the workbook in Excel and save it")
        )
    return text


def is_total(text: str) -> bool:
    """Tells whether the cell labels a totals row or column: 合計, 小計, 計, Total and the like."""
    return _TOTAL.fullmatch(plain(text).casefold().strip("【】[]<>≪≫《》()*# ")) is not None


def is_excel_error(text: str) -> bool:
    """Tells whether a cell holds an error such as `#N/A`."""
    return _EXCEL_ERROR.fullmatch(text) is not None


def is_from_nothing(text: str) -> bool:
    """Tells whether a cell is empty, or shows what a formula makes of empty cells: 0, an error, or 1900."""
    return _FROM_NOTHING.fullmatch(text) is not None or is_excel_error(text)


def is_shortened(digits: str) -> bool:
    """Tells whether Excel has made a number into a form like 1.23E+11, which has lost digits."""
    short = _EXPONENT.fullmatch(digits)
    return short is not None and int(short["power"]) > max(len(short["decimals"] or ""), 2)


def check_not_thousands(text: str) -> None:
    """Refuses `10.292` where a whole number is usual: some countries and some typing errors group so."""
    if _POINT_OR_COMMA.fullmatch(plain(text)):
        raise ValueError(
            message(
                "is ambiguous: its point may be a decimal point, or may separate thousands; "
                "write it without the point, or with other than three decimals"
            )
        )


def read_decimal(text: str, units: Iterable[str] = ()) -> str:
    """Rewrites a number as a request has it: `▲１，２３４．５円` is `-1234.5`, if 円 is among the `units`.

    The messages do not quote the number, which may be a confidential price.
    """
    if text.isascii() and text.replace(".", "", 1).isdigit() and text[0] != "." != text[-1]:
        return text
    match = _NUMBER.fullmatch(filled(text))
    # Half-width form would turn 10² into 102, and ① into 1.
    has_odd_digit = any(character.isdigit() and not character.isdecimal() for character in text)
    if match is None or has_odd_digit or (match["sign"] and match["late_sign"]):
        raise ValueError(message("must be a number such as 1234.5, 1,234.5 or ▲1.23"))
    allowed = list(units)
    unit = match["unit"].replace(" ", "").casefold()
    if unit and unit not in {plain(name).casefold() for name in allowed}:
        found = quoted(match["unit"])
        raise ValueError(
            message(
                "has {found} after the number; the unit must be {units}", found=found, units=either(allowed)
            )
            if allowed
            else message("has {found} after the number; it must be a bare number", found=found)
        )
    if match["yen"] and not any(name.startswith("円") for name in allowed):
        raise ValueError(message("has a yen sign, but is not an amount of money"))
    digits = match["digits"]
    if _GROUPED.fullmatch(digits):
        digits = digits.replace(",", "")
    elif is_shortened(digits):
        raise ValueError(
            message("was shortened by Excel to a form like 1.23E+11, which loses digits; write it in full")
        )
    elif not _WITHOUT_GROUPS.fullmatch(digits):
        raise ValueError(
            message("is ambiguous: use one point for decimals, and commas only between thousands")
        )
    sign = "-" if (match["sign"] or match["late_sign"]) not in ("", "+") else ""
    return sign + ("0" if digits[0] == "." else "") + digits.removesuffix(".")


def read_quantity(text: str, units: Iterable[str] = (), scale: int = 1) -> Exact:
    """Reads a number exactly, as `read_decimal` understands it, times `scale`."""
    return read_number(read_decimal(text, units), scale)


def read_supply_point(text: str) -> str:
    """Gives the 22 digits of a 供給地点特定番号. The messages do not quote it, as they may be logged."""
    if SUPPLY_POINT.fullmatch(text):
        return text
    digits = re.sub(r"[-ー\s]", "", filled(text))
    if _EXPONENT.fullmatch(digits) or re.fullmatch(r"[1-9][0-9]{14}0{6}(?:\.0+)?", digits):
        cause = message("was turned by Excel into a number like 5.01E+20, so its digits are lost")
        raise ValueError(joined("; ", [cause, _ENTER_AS_TEXT]))
    if SUPPLY_POINT.fullmatch(digits):
        return digits
    if not (digits.isascii() and digits.isdigit()):
        raise ValueError(message("must be 22 digits, with nothing but hyphens or spaces between"))
    if len(digits) == _SUPPLY_POINT_DIGITS - 1 and digits[0] != "0":
        cause = message("has 21 digits: Excel has probably dropped its leading zero")
        raise ValueError(joined("; ", [cause, _ENTER_AS_TEXT]))
    if len(digits) != _SUPPLY_POINT_DIGITS:
        raise ValueError(message("has {count} digits, and must have 22", count=len(digits)))
    raise ValueError(message("must start with its area, from 01 (Hokkaido) to 10 (Okinawa)"))
