"""Usage files with one row for each half hour or hour."""

import re
from collections.abc import Iterator

from yakkan.core.messages import Message, cause_of, message
from yakkan.metering.files.usage.headings import is_usage, time_role, usage_column
from yakkan.metering.files.usage.labels import HALF_HOUR, Label, interval, point, read_label
from yakkan.metering.files.usage.layout import (
    Layout,
    Reading,
    WrittenDay,
    is_aside,
    is_dated,
    read_day,
)
from yakkan.platform.spreadsheets import (
    Row,
    plain,
    read_timestamp,
)
from yakkan.platform.spreadsheets.cells import quoted
from yakkan.platform.spreadsheets.dates import month_and_day

_CLOCK = re.compile(r"[0-9]{1,2}:[0-9]{2}")
_HAS_DATE = re.compile(r"\d{5}|.*[/年]|.*\d[-.].+[-.]\d|.*月|.*[A-Za-z]{3}.* \d{4}")


def _unheaded_times(header: Row, first: Row, *, has_date: bool) -> dict[int, str]:
    """Finds the columns with no heading, before any heading of usage, that hold a date or a time of day."""
    before = next(column for column, heading in enumerate(header.cells) if is_usage(heading))
    return {
        column: "when"
        for column, text in enumerate(first.cells[:before])
        if not header.cell(column) and (_CLOCK.match(plain(text)) or (is_dated(text) and not has_date))
    }


class SlotRows(Layout):
    """One row a half hour or hour: a timestamp, or a date with a time or a slot number."""

    def __init__(self, header: Row, roles: dict[int, str]) -> None:
        super().__init__(header, roles, ())
        self._roles = roles
        self._column = 0
        self._last_day: WrittenDay | None = None
        self.edge = "start" if "start" in roles.values() else "end" if "end" in roles.values() else None
        self._in_utc = {column for column in roles if "utc" in plain(header.cell(column)).casefold()}

    @classmethod
    def under(cls, header: Row, first: Row) -> "SlotRows | None":
        """Gives the layout, if the row is the header of one whose readings could begin with `first`."""
        roles = {column: role for column, heading in enumerate(header.cells) if (role := time_role(heading))}
        if any(map(is_usage, header.cells)) and not any(map(is_dated, header.cells)):
            has_date = any(is_dated(first.cell(column)) for column in roles)
            roles = dict(sorted((roles | _unheaded_times(header, first, has_date=has_date)).items()))
        others = [text for column, text in enumerate(header.cells) if text and column not in roles]
        # A note such as "対象日,2025/5/1" has a value beside its label, where a header has more words.
        is_note = any(is_dated(text) or re.match(r"\d[\d/.年:-]{3}", text) for text in others)
        return cls(header, roles) if roles and others and not is_note else None

    def choose_column(self, wanted: str | None) -> Message:
        self._column = usage_column(self.header, self._roles, wanted)
        self.value_columns = [self._column]
        return message("column {heading}", heading=" ".join(self.header.cells[self._column].split()))

    def readings(self, row: Row) -> Iterator[Reading]:
        text = row.cell(self._column)
        if is_aside([row.cell(column) for column in self._roles], [text]):
            return
        if not row.sheet:
            self._check_width(row)
        try:
            day, label = self._when(row)
        except ValueError as error:
            raise row.problem(cause_of(error)) from None
        self._last_day = day
        yield self._reading(day, label, row, self._column)

    def _when(self, row: Row) -> tuple[WrittenDay, Label]:
        days: dict[str, WrittenDay] = {}
        labels: dict[str, Label] = {}
        for column, role in self._roles.items():
            day, label = self._parts(row.cell(column), column)
            if day and days.setdefault(role, day) != day:
                raise ValueError(message("has two different dates; keep one column of them"))
            # A cell that holds a date alone may still be written with 0:00.
            if label and (role not in labels or labels[role] == Label(0)):
                labels[role] = label
            elif label and label.minutes != labels[role].minutes:
                raise ValueError(message("has two different times; keep one column of them"))
        day = next((days[role] for role in ("start", "when", "end") if role in days), None)
        # A date may stand only on the first row of its day.
        day = day or (self._last_day if len(self._roles) > 1 else None)
        if day is None:
            raise ValueError(
                message("has the time {text} but no date", text=quoted(row.cell(min(self._roles))))
            )
        return day, self._label(labels)

    def _label(self, labels: dict[str, Label]) -> Label:
        if slot := labels.get("slot"):
            edges = (slot.minutes, slot.minutes + HALF_HOUR, 0)
            if any(label.minutes not in edges for label in labels.values()):
                raise ValueError(message("its slot and its time disagree"))
            return slot
        if {"start", "end"} <= set(self._roles.values()) and labels.keys() & {"start", "end"}:
            return interval(labels.get("start", Label(0)).minutes, labels.get("end", Label(0)).minutes)
        if not labels and len(self._roles) > 1 and set(self._roles.values()) != {"start", "end"}:
            raise ValueError(message("has a date but no time or slot"))
        # Excel and others write midnight as the date alone.
        return next((labels[role] for role in ("start", "end", "when") if role in labels), Label(0))

    def _parts(self, text: str, column: int) -> tuple[WrittenDay | None, Label | None]:
        bare = plain(text)
        if not bare:
            return None, None
        if yearless := month_and_day(bare):
            # "9-10" under a time heading is a range of hours, not 10 September.
            if "-" not in bare or column == min(self._roles):
                return yearless, None
        elif _HAS_DATE.match(bare):
            return self._timestamp(bare, column)
        return None, read_label(bare, self._roles[column] == "slot")

    def _timestamp(self, text: str, column: int) -> tuple[WrittenDay, Label | None]:
        written, _, rest = text.partition(" ")
        if month_and_day(written) or re.fullmatch(r"\d+:\d\d ?[-~] ?\d+:\d\d", rest):
            return read_day(written), read_label(rest, False)
        if column in self._in_utc and not re.search(r"(?i)(?:z|utc|\+[\d:]+)$", text):
            text += "Z" if ":" in text else " 0:00Z"
        day, minutes = read_timestamp(text)
        return day, None if minutes is None else point(minutes)
