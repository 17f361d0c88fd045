"""Dates, months and times as people type them. A reader raises a `ValueError` that says why."""

import re
from contextlib import suppress
from datetime import date, timedelta

from yakkan.core.calendar import FIRST_YEAR, JAPAN, LAST_YEAR, MINUTES_PER_DAY, Month
from yakkan.core.messages import joined, message
from yakkan.platform.spreadsheets.cells import filled, plain, quoted

_ERA_STARTS = {"令和": date(2019, 5, 1), "平成": date(1989, 1, 8), "昭和": date(1926, 12, 25)}
_ERAS = {"r": "令和", "h": "平成", "s": "昭和"} | {key: era for era in _ERA_STARTS for key in (era, era[0])}
_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:size]: n for n, name in enumerate(_MONTH_NAMES.split(), 1) for size in (3, 4, 9)}

_YEAR = rf"(?:(?P<year>[0-9]{{4}})|(?P<era>{'|'.join(_ERAS)})\.? ?(?P<era_year>[0-9]{{1,2}}|元)) ?[-/.年] ?"
_MONTH_AND_DAY = r"(?P<month>[0-9]{1,2}) ?[-/.月] ?(?P<day>[0-9]{1,2}) ?日?"
_NAMED_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})\.?"
_DATES = [
    re.compile(_YEAR + _MONTH_AND_DAY),
    re.compile(r"(?P<year>[0-9]{4})(?P<month>[0-9]{2})(?P<day>[0-9]{2})"),
    re.compile(rf"(?P<day>[0-9]{{1,2}})[- ]{_NAMED_MONTH}[- ](?P<year>[0-9]{{4}})"),
    re.compile(rf"{_NAMED_MONTH} (?P<day>[0-9]{{1,2}}),? (?P<year>[0-9]{{4}})"),
]
_YEAR_MONTHS = [
    re.compile(_YEAR + r"(?P<month>[0-9]{1,2}) ?(?:月分?)?"),
    re.compile(r"(?P<year>[0-9]{4})(?P<month>[0-9]{2})"),
    re.compile(rf"{_NAMED_MONTH}[- ](?P<year>[0-9]{{4}})"),
]
_YEARLESS = re.compile(r"(?P<month>0?[1-9]|1[0-2]) ?[-/月] ?(?P<day>0?[1-9]|[12][0-9]|3[01]) ?日?")
_MONTH_IN_TEXT = re.compile(rf"(?<![0-9a-z])(?:{_YEAR}[0-9]{{1,2}}(?![0-9])|20[0-9]{{4}}(?=[0-9]{{2}}\b))")
_WEEKDAY = re.compile(r" ?(?:\((?:[月火水木金土日祝休・曜]+|[a-z]{3})\)|[月火水木金土日]曜日?)")
_TIME = re.compile(
    r"(?P<before>午前|午後)? ?(?P<hour>[0-9]{1,2})(?:[:時](?P<minute>[0-9]{1,2})分?|時)"
    r"(?::?(?P<second>[0-9]{2}(?:\.[0-9]+)?)秒?)? ?(?P<after>am|pm)?"
)
_TIMESTAMP = re.compile(
    r"(?P<date>.+?)(?:[ t_]+|(?<=[日)]))(?P<time>(?:午[前後] ?)?[0-9]{1,2}[:時].*?)"
    r" ?(?P<zone>z|utc|jst|(?P<sign>[-+])(?P<hours>[01][0-9]):?(?P<minutes>[0-5][0-9])?)?"
)
_COMPACT_TIMESTAMP = re.compile(r"([0-9]{8})[ t_]?([0-9]{2})([0-9]{2})(?:00)?( ?(?:z|jst|[-+][0-9:]{2,5}))?")


def _bare(text: str) -> str:
    return _WEEKDAY.sub("", filled(text).casefold())


def read_date(text: str) -> date:
    """Reads `2025/5/1`, `20250501`, `2025年5月1日`, `令和7年5月1日`, `R7.5.1` and the like."""
    day, minutes = read_timestamp(text)
    if minutes:
        raise ValueError(message("{text} has a time of day, and must be a date alone", text=quoted(text)))
    return day


def _day(text: str) -> date:
    bare = _bare(text)
    for form in _DATES:
        if match := form.fullmatch(bare):
            return _from_parts(text, match.groupdict())
    shown = quoted(text)
    if re.fullmatch(r"[0-9]{1,2}[-/.年](?:[0-9]{1,2}|[a-z]{3})[-/.月](?:[0-9]{2}|[0-9]{4}|[0-9])日?", bare):
        cause = message(
            "{text} is ambiguous: its year, month and day could be read in more than one way", text=shown
        )
    elif _YEARLESS.fullmatch(bare):
        cause = message("{text} has no year", text=shown)
    elif re.fullmatch(r"[0-9]{5}(?:\.[0-9]+)?", bare):
        cause = message(
            "{text} looks like Excel's count of days, from a cell that is not formatted as a date", text=shown
        )
    else:
        cause = message("{text} is not a date", text=shown)
    raise ValueError(joined("; ", [cause, message("write it like 2025/5/1 or 令和7年5月1日")]))


def _from_parts(text: str, parts: dict[str, str]) -> date:
    era = _ERAS.get(parts.get("era") or "")
    year = (
        _ERA_STARTS[era].year - 1 + int(parts["era_year"].replace("元", "1")) if era else int(parts["year"])
    )
    try:
        day = date(year, _MONTHS.get(parts["month"]) or int(parts["month"]), int(parts.get("day", 1)))
    except ValueError:
        raise ValueError(message("{text} is not in the calendar", text=quoted(text))) from None
    # Papers printed before an era ended go on counting its years, so only its start is checked.
    if era and day < (_ERA_STARTS[era] if "day" in parts else _ERA_STARTS[era].replace(day=1)):
        raise ValueError(message("{text} is before {era} began", text=quoted(text), era=era))
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise ValueError(
            message(
                "{text} must be from {first} to {last}", text=quoted(text), first=FIRST_YEAR, last=LAST_YEAR
            )
        )
    return day


def month_and_day(text: str) -> tuple[int, int] | None:
    """Reads a date that has no year, such as `08/17`. Gives None for any other text."""
    match = _YEARLESS.fullmatch(_WEEKDAY.sub("", plain(text).casefold()))
    return (int(match["month"]), int(match["day"])) if match else None


def months_in(text: str) -> list[Month]:
    """Finds the month of each date or month, with its year, that stands anywhere in a title."""
    months = []
    for match in _MONTH_IN_TEXT.finditer(plain(text).casefold()):
        with suppress(ValueError):
            months.append(read_month(match[0]))
    return months


def read_month(text: str) -> Month:
    """Reads `2025-05`, `2025/5`, `202505`, `2025年5月分`, `R7.5`, or the 1st, as Excel stores a month."""
    bare = _bare(text)
    if re.fullmatch(r"[0-9]{4}\.1", bare):
        raise ValueError(
            message(
                "{text} is ambiguous: Excel shortens October's .10 to it; write it like 2025-01",
                text=quoted(text),
            )
        )
    for form in _YEAR_MONTHS:
        if match := form.fullmatch(bare):
            return Month.of(_from_parts(text, match.groupdict()))
    try:
        day = read_date(text)
    except ValueError:
        raise ValueError(
            message("{text} is not a month; write it like 2025-05 or 2025年5月", text=quoted(text))
        ) from None
    if day.day != 1:
        raise ValueError(
            message("{text} is a day, not a month; write it like 2025-05 or 2025年5月", text=quoted(text))
        )
    return Month.of(day)


def read_time(text: str) -> int:
    """Reads `0:00` to `24:00` as minutes after midnight. Also `9:30:00`, `9時30分` and `9:30 PM`."""
    match = _TIME.fullmatch(filled(text).casefold().replace("時半", ":30"))
    if match is None:
        raise ValueError(message("{text} is not a time; write it like 9:30", text=quoted(text)))
    hour, minute, half = int(match["hour"]), int(match["minute"] or 0), match["before"] or match["after"]
    if half and hour == 12 and match["before"]:
        raise ValueError(
            message("{text} could be noon or midnight; use the 24-hour clock", text=quoted(text))
        )
    minutes = (hour % 12 + 12 * (half in ("pm", "午後")) if half else hour) * 60 + minute
    if minute > 59 or minutes > MINUTES_PER_DAY or (half and hour > 12):
        raise ValueError(message("{text} is not a time from 0:00 to 24:00", text=quoted(text)))
    if (match["second"] or "").strip("0."):
        raise ValueError(message("{text} is not on a whole minute", text=quoted(text)))
    return minutes


def read_timestamp(text: str) -> tuple[date, int | None]:
    """Reads a day in Japan and the minutes after midnight (None without a time), converting any offset."""
    bare = filled(text).casefold()
    if compact := _COMPACT_TIMESTAMP.fullmatch(bare):
        bare = f"{compact[1]} {compact[2]}:{compact[3]}{compact[4] or ''}"
    match = _TIMESTAMP.fullmatch(bare) if len(bare) < 80 else None
    if match is None:
        return _day(text), None
    day, minutes = _day(match["date"]), read_time(match["time"])
    if match["zone"] in (None, "jst"):
        return day, minutes
    offset = timedelta(hours=int(match["hours"] or 0), minutes=int(match["minutes"] or 0))
    shift = JAPAN.utcoffset(None) - (-offset if match["sign"] == "-" else offset)
    days, minutes = divmod(minutes + shift // timedelta(minutes=1), MINUTES_PER_DAY)
    return day + timedelta(days), minutes
