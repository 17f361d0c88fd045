"""Recognising a table's headings, in one row or spread over several."""

import re
from collections.abc import Collection, Iterable, Mapping

from yakkan.core.messages import message
from yakkan.platform.spreadsheets.cells import plain
from yakkan.platform.spreadsheets.row import Row, column_letter, trimmed
from yakkan.platform.spreadsheets.units import as_unit

_IGNORED = re.compile(r"[\s_\-.・*※#()\[\]【】]")
_BRACKETED_END = re.compile(r"[(\[【][^(\[【]*[)\]】][\s*※]*$")
_SIGN_OR_REMARK = re.compile(r"[(\[【][^(\[【]*[)\]】]|[A%倍]|必須|任意")


def heading_key(text: str) -> str:
    """Gives a key that is the same for a heading in any case, width, spacing or brackets."""
    return _IGNORED.sub("", plain(text).casefold())


class Headings:
    """The columns that a kind of table may have, by their spellings, and those that it must have."""

    def __init__(self, spellings: Mapping[str, Iterable[str]], required: Collection[str]) -> None:
        self._names = {heading_key(text): name for name, texts in spellings.items() for text in texts}
        self._required = required

    def lacking(self, row: Row) -> list[str]:
        """Names the required columns that a row does not head."""
        found = set(map(self._name_of, row.cells))
        return [name for name in self._required if name not in found]

    def find(self, top: list[Row]) -> tuple[list[Row], Row, slice] | None:
        """Gives the titles among a file's first rows, the header, and the rows that it is made of."""
        for start, header in enumerate(top):
            above, stop = top[:start], start + 1
            for lower in top[stop:]:
                both, unused = self._stacked(header, lower)
                if self.lacking(both):
                    break
                above, header, stop = [*above, unused], both, stop + 1
            if not self.lacking(header):
                return above, header, slice(start, stop)
        return None

    def columns(self, header: Row) -> dict[str, int]:
        """Gives the index of each named column. Raises a `Problem` if two have one name."""
        columns: dict[str, int] = {}
        for column, heading in enumerate(header.cells):
            name = self._name_of(heading)
            if name is not None and (first := columns.setdefault(name, column)) != column:
                one, other = (f"{column_letter(c)} ({header.cells[c]})" for c in (first, column))
                raise header.problem(
                    message(
                        "columns {one} and {other} both give {name}; remove or rename one",
                        one=one,
                        other=other,
                        name=name,
                    )
                )
        return columns

    def _name_of(self, heading: str) -> str | None:
        without_unit = _BRACKETED_END.sub("", plain(heading))
        return self._names.get(heading_key(heading)) or self._names.get(heading_key(without_unit))

    def _stacked(self, upper: Row, lower: Row) -> tuple[Row, Row]:
        """Reads two rows as one header, which is empty if they are not one, and gives the upper's rest.

        Beside a row that could be the header alone, unknown text is a title or data, and no heading.
        """
        upper_will_do, lower_will_do = not self.lacking(upper), not self.lacking(lower)
        headings, unused, group = [], list(upper.cells), ""
        for column in range(max(len(upper.cells), len(lower.cells))):
            above, below = upper.cell(column), lower.cell(column)
            # A heading over several columns stands in the first of them.
            group = above or group
            if below:
                together = self._together(group, below)
            else:
                together = above if self._name_of(above) or not lower_will_do else ""
            is_unknown = below not in ("", above) and not together and not self._name_of(below)
            if is_unknown and (upper_will_do or (below[0].isdigit() and not lower_will_do)):
                return lower._replace(cells=[]), upper
            if above and (together or above == below):
                unused[column] = ""
            headings.append(together or below)
        return lower._replace(cells=trimmed(headings)), upper._replace(cells=unused)

    def _together(self, group: str, below: str) -> str:
        """Gives the one heading that two make, as 検針日 over 前回 does, or nothing if they make none."""
        name, unit = _BRACKETED_END.sub("", plain(group)), "".join(_BRACKETED_END.findall(plain(group)))
        if as_unit(below) or _SIGN_OR_REMARK.fullmatch(plain(below)):
            is_said_twice = plain(below).strip("()[]【】") == unit.strip("()[]【】")
            return group if is_said_twice else f"{group}({plain(below).strip('()[]【】')})"
        if self._name_of(below) == self._name_of(group) is not None:
            return below if plain(below).endswith(unit) else below + unit
        joinings = (name + below + unit, below + group) if name else ()
        return next(filter(self._name_of, joinings), "")
