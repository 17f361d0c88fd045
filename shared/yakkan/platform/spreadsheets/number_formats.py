"""A workbook's numbers as the text that a person would have typed, by the format of their cell."""

from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import from_excel

# Excel keeps 15 significant digits. Any beyond them are binary noise.
_EXCEL_DIGITS = 15


def number_writer(format_id: int, pattern: str | None, epoch: datetime) -> Callable[[str], str]:
    """Gives the function that writes a stored number in that format. A built-in format has no `pattern`."""
    pattern = pattern or BUILTIN_FORMATS.get(format_id, "")
    if is_date_format(pattern):
        return partial(_serial_text, epoch=epoch, is_duration=is_timedelta_format(pattern))
    return partial(_number_text, is_percent="%" in pattern and '"%' not in pattern and "\\%" not in pattern)


def _number_text(stored: str, is_percent: bool) -> str:
    number = Decimal(f"{float(stored):.{_EXCEL_DIGITS}g}")
    if number.adjusted() >= _EXCEL_DIGITS:
        return f"{number:E}"  # digits were lost, and the exponent lets a cell reader say so
    return f"{number.scaleb(2):f}%" if is_percent else f"{number:f}"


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
