"""Dates and times whose year, month, day, hour and minute have cells of their own."""

import re
from collections.abc import Mapping

from yakkan.platform.spreadsheets import Row, heading_key, plain
from yakkan.platform.spreadsheets.dates import months_in
from yakkan.platform.spreadsheets.row import trimmed

_PARTS = {"年": "year", "西暦": "year", "月": "month", "日": "day", "時": "hour", "分": "minute"}
_PARTS |= {part: part for part in _PARTS.values()}
_VALUE = re.compile(r"([0-9]{1,4})(?:\.0)? ?[年月日時分]?(?: ?\(.\))?")


def date_part(heading: str) -> str | None:
    """Names the part of a date or a time that a heading stands for, if it is one."""
    return _PARTS.get(heading_key(heading))


def part_value(text: str, part: str) -> int | None:
    """Reads `6` or `6月`, and for a year also `令和7年`. Gives None for anything else."""
    if match := _VALUE.fullmatch(plain(text)):
        return int(match[1])
    months = months_in(f"{plain(text).removesuffix('年')}年1") if part == "year" and text else []
    return int(months[0][:4]) if months else None


def written_date(parts: Mapping[str, int]) -> str:
    """Writes the parts as one date, which has no year if they have none."""
    return "/".join(str(parts[part]) for part in ("year", "month", "day") if part in parts)


class SplitColumns:
    """Joins a table's columns for 年, 月 and 日 into the last of them, and likewise those for 時 and 分."""

    def __init__(self, header: Row) -> None:
        found = {part: column for column, text in enumerate(header.cells) if (part := date_part(text))}
        groups = (("year", "month", "day"), ("hour", "minute"))
        self._date, self._time = (
            {part: found[part] for part in parts if part in found} if found.keys() >= set(parts[-2:]) else {}
            for parts in groups
        )
        self._held: dict[str, int] = {}
        self.header = self._put(self._put(header, self._date, "日付"), self._time, "時刻")

    def joined(self, row: Row) -> Row:
        """Rewrites a row to go under `header`. An empty year or month is that of the row above."""
        if self._date and "day" in (given := self._values(row, self._date)):
            self._held |= given
            row = self._put(row, self._date, written_date(self._held))
        if self._time and len(given := self._values(row, self._time)) == len(self._time):
            row = self._put(row, self._time, f"{given['hour']}:{given['minute']:02}")
        return row

    @staticmethod
    def _values(row: Row, columns: Mapping[str, int]) -> dict[str, int]:
        """Gives nothing if a cell is unreadable, so that the row is left for its layout to refuse."""
        values = {part: part_value(text, part) for part, at in columns.items() if (text := row.cell(at))}
        read = {part: value for part, value in values.items() if value is not None}
        return read if len(read) == len(values) else {}

    @staticmethod
    def _put(row: Row, columns: Mapping[str, int], text: str) -> Row:
        if not columns:
            return row
        *others, last = columns.values()
        cells = [text if at == last else "" if at in others else cell for at, cell in enumerate(row.cells)]
        return row._replace(cells=trimmed(cells))
