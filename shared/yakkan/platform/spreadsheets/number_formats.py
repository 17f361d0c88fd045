"""A workbook's numbers as the text that a person would have typed, by the format of their cell."""

import re
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import from_excel

from yakkan.platform.spreadsheets.cells import plain
from yakkan.platform.spreadsheets.stated_units import units_in_heading
from yakkan.platform.spreadsheets.units import MULTIPLES

# Excel keeps 15 significant digits. Any beyond them are binary noise.
_EXCEL_DIGITS = 15
# Japanese Excel's own formats of dates and times. A workbook gives only their ids.
_JAPANESE_DATES = {*range(27, 37), *range(50, 59)}
_PIECE = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<sign>[^-\]]*)[^\]]*\]|\[[^\]]*\]|[_*].|(?P<code>(?i:general)|G/標準|.)'
)


def number_writer(format_id: int, pattern: str | None, epoch: datetime) -> Callable[[str], str]:
    """Gives the function that writes a stored number in that format. A built-in format has no `pattern`."""
    if not pattern and format_id in _JAPANESE_DATES:
        return partial(_serial_text, epoch=epoch, is_duration=False)
    pattern = pattern or BUILTIN_FORMATS.get(format_id, "")
    codes, words = _first_section(pattern)
    if is_date_format(pattern) and not re.search("[0#]", re.sub(r"s\.0+", "", codes)):
        return partial(_serial_text, epoch=epoch, is_duration=is_timedelta_format(pattern))
    if "%" in codes:
        return partial(_number_text, power=2, unit="%")
    # A unit that only the format shows is handed on as if it had been typed, for a cell's reader to judge.
    unit = words if units_in_heading(words) or plain(words) in ("A", *MULTIPLES) else ""
    # Each comma after the digits shows the number a thousand times smaller.
    commas = len(found[1]) if (found := re.search(r"[0#](,+)(?![,0#])", codes)) else 0
    return partial(_number_text, power=-3 * commas, unit=unit or " shown in thousands" * bool(commas))


def _first_section(pattern: str) -> tuple[str, str]:
    """Splits the format of a positive number into its codes, and the words that it shows."""
    codes = words = ""
    for piece in _PIECE.finditer(pattern):
        code = piece["code"] or ""
        if code == ";":
            break
        codes += code
        is_word = len(code) == 1 and (code.isalpha() or code == "/")
        words += code if is_word else piece["quoted"] or piece["escaped"] or piece["sign"] or ""
    return codes, words.strip(" ()-▲△¥")


def _number_text(stored: str, power: int, unit: str) -> str:
    number = Decimal(f"{float(stored):.{_EXCEL_DIGITS}g}")
    if number.adjusted() >= _EXCEL_DIGITS:
        return f"{number:E}"  # digits were lost, and the exponent lets a cell reader say so
    return f"{number.scaleb(power):f}{unit}"


def _serial_text(stored: str, epoch: datetime, is_duration: bool) -> str:
    try:
        return moment_text(from_excel(float(stored), epoch, is_duration))
    except (OverflowError, ValueError):
        return "#VALUE!"


def moment_text(value: date | time | timedelta) -> str:
    """Writes a date, a time or both, without the seconds or the midnight that nobody typed."""
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.combine(date.min, time())
    # Excel's day 1 is 1900-01-01, so that is how 24:00 arrives.
    elif isinstance(value, datetime) and value.date() == date(1900, 1, 1):
        value = value - datetime.combine(date(1899, 12, 31), time())
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    if isinstance(value, datetime):
        # Times filled down a column drift by fractions of a second.
        moment = (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
        return moment.removesuffix(" 00:00:00").removesuffix(":00")
    return value.isoformat()
