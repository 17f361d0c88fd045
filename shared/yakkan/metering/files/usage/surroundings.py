"""What a usage file says around its readings: whose they are, of what, and in which unit."""

import re
from collections.abc import Iterator

from yakkan.core.fields import SUPPLY_POINT
from yakkan.core.messages import message
from yakkan.metering.files.usage.headings import not_usage, other_quantity
from yakkan.metering.files.usage.layout import Layout
from yakkan.platform.spreadsheets import Row, heading_key, is_total, plain
from yakkan.platform.spreadsheets.cells import quoted
from yakkan.platform.spreadsheets.stated_units import units_in_heading, units_in_notes
from yakkan.platform.spreadsheets.units import Unit, as_unit

# The headings of columns that say something of the reading beside them.
_KINDS = {
    "unit": re.compile(r"単位$|units?$|uom|unitofmeasure"),
    "multiplier": re.compile(r"乗率|倍率|換算係数|multiplier|scal(?:e|ing)"),
    "site": re.compile(
        r"地点|お(?:客様|客さま)番号|(?:顧客|需要家|契約)(?:番号|id|コード|名)|需要場所|(?:施設|店舗|拠点|事業所)名?$"
        r"|supplypoint|spid|^(?:site|customer|account)(?:id|no|number|name)?$"
    ),
    "quantity": re.compile(r"(?:種別|種類|区分|項目|方向)$|^(?:type|kind|item|direction|channel)$"),
}
# A title may name a retailer or a contract, so it must name another quantity in so many words.
_OF_SOMETHING_ELSE = re.compile(
    r"(?:ガス|水道?)の?ご?(?:使用|消費)量?|発電(?:電力)?[量実デ]|売電|逆潮流|(?:積算|累計|累積)(?:値|電力|使用)|指示[数値]$|指針値"
    r"|gas(?:usage|consumption)|water(?:usage|consumption)|generation|exported(?:energy|kwh)|energyexport|cumulative"
    r"|^(?:ガス|水道|発電|gas|water|export)$"
)
_OF_ELECTRICITY_USED = re.compile(
    r"買電|購入|消費電力|使用電力|電[気力]の?ご?使用|順潮流|import|electricity(?:us|consum)"
)
_A_SUPPLY_POINT = re.compile(r"(?<![0-9])[0-9](?:[- ]?[0-9]){21}(?![0-9])")
_UNKNOWN_UNIT = re.compile(r"[(\[]([AV%]|[a-zA-Z]{0,2}(?:cal|[wW]h?|J)|[a-zA-Z]{1,2}[23])[)\]]")
_DEMAND = re.compile(r"デマンド|需要電力(?!量)|平均電力(?!量)|demand")
_FIGURE = re.compile(r"[-▲]?\d[\d.,]*[a-zA-Z%]{0,4}")
_SUPPLY_POINT_DIGITS = 22
_SEVERAL_SITES = message("gives a second supply point or site; a usage file is of one, so split it")


class Surroundings:
    """Collects a file's titles, its notes and the cells beside its readings."""

    def __init__(self, layout: Layout, above: list[Row]) -> None:
        self._layout, self._header = layout, layout.header
        self.titles = [*layout.header.titles(), *above]
        self._notes: dict[tuple[str, ...], Row] = {}
        # Each different text beside a reading, by its column, with the first row that has it.
        self._beside: dict[tuple[int, str], int] = {}
        self._read = {*layout.time_columns, *layout.value_columns}
        self._kinds = {
            column: kind
            for column, heading in enumerate(layout.header.cells)
            for kind, pattern in _KINDS.items()
            if column not in self._read and pattern.search(heading_key(heading))
        }
        self._has_begun = False

    def add(self, row: Row, *, has_readings: bool) -> None:
        """Takes note of a row below the header."""
        if has_readings:
            self._has_begun = True
            for column, text in enumerate(row.cells):
                if text and column not in self._read and self._may_say_something(column, text):
                    self._beside.setdefault((column, text), row.number)
        elif self._has_begun:
            self._notes.setdefault(tuple(row.cells), row)
        else:
            self.titles.append(row)

    def supply_point(self) -> str | None:
        """Gives the supply point number that the file states, and refuses a file of several sites."""
        sites: dict[int, str] = {}
        for column, row in self._cells("site"):
            if sites.setdefault(column, heading_key(row.cells[0])) != heading_key(row.cells[0]):
                raise row.problem(_SEVERAL_SITES, self._header.cells[column])
        found = None
        for row in (
            *self.titles,
            self._own_headings(),
            *self._notes.values(),
            *(row for _, row in self._cells()),
        ):
            for match in (each for text in row.cells for each in _A_SUPPLY_POINT.findall(plain(text))):
                if SUPPLY_POINT.fullmatch(number := re.sub("[- ]", "", match)):
                    if found not in (None, number):
                        raise row.problem(_SEVERAL_SITES)
                    found = number
        return found

    def check_quantity(self) -> None:
        """Refuses a file whose title, or whose column of kinds, says that it is not of electricity used."""
        for column, row in self._cells():
            key = heading_key(row.cells[0])
            is_kind = self._kinds.get(column) == "quantity" or _OF_SOMETHING_ELSE.fullmatch(key)
            if is_kind and (quantity := other_quantity(key)):
                raise row.problem(not_usage(row.cells[0], quantity))
        corner = self._header._replace(cells=[self._header.cell(at) for at in self._layout.time_columns])
        # A note says what is left out, and a row with a figure gives a fact of its own.
        titles = [
            (row, text)
            for row in (*self.titles, corner)
            if not any(each and _is_figure(each) for each in row.cells)
            for text in row.cells
            if not re.search("※|。|ません|除く", text)
        ]
        texts = [*self._own_headings().cells, *(text for _, text in titles)]
        if not any(
            _OF_ELECTRICITY_USED.search(_OF_SOMETHING_ELSE.sub("", heading_key(text))) for text in texts
        ):
            for row, text in titles:
                if _OF_SOMETHING_ELSE.search(heading_key(text)) and (quantity := other_quantity(text)):
                    raise row.problem(not_usage(text, quantity))

    def own_units(self) -> Iterator[tuple[Row, Unit]]:
        """Yields what the readings' own headings state, and their columns of units and multipliers."""
        for heading in dict.fromkeys(self._own_headings().cells):
            unknown = [Unit(name, "kWh", 1, firm=False) for name in _UNKNOWN_UNIT.findall(plain(heading))]
            yield from ((self._header, unit) for unit in units_in_heading(heading) or unknown)
        after = max(self._layout.value_columns) + 1
        for column, row in self._cells():
            kind, text = self._kinds.get(column), row.cells[0]
            if kind == "multiplier":
                yield from units_in_notes([row._replace(cells=[self._header.cells[column], text])])
            elif kind == "unit" and (column == after or self._kinds.get(after) != "unit"):
                stated = list(units_in_notes([row._replace(cells=["単位", text])])) or list(
                    units_in_notes([row])
                )
                if not stated:
                    raise row.problem(message("the unit {text} is not known", text=quoted(text)))
                yield from stated
            elif kind != "unit" and (column == after or len(self._layout.value_columns) > 1):
                yield from ((row, unit) for unit in [as_unit(text)] if unit)

    def noted_units(self) -> Iterator[tuple[Row, Unit]]:
        """Yields what titles and notes state, apart from the units that other columns are headed with."""
        header = self._header
        others = [
            text for at, text in enumerate(header.cells) if at not in self._read and at not in self._kinds
        ]
        remarks = [text for text in others if re.match(r"\W*(?:単位|※|unit)", plain(text).casefold())]
        corner = header._replace(cells=[*(header.cell(at) for at in self._layout.time_columns), *remarks])
        taken = {unit.measure for text in others if text not in remarks for unit in units_in_heading(text)}
        is_one_of_several = len(self._layout.value_columns) == 1
        for row, unit in units_in_notes([*self.titles, corner, *self._notes.values()]):
            yield row, unit._replace(firm=False) if is_one_of_several and unit.measure in taken else unit
        for column, row in self._cells():
            if column not in self._kinds:
                for _, unit in units_in_notes([row]):
                    yield row, unit._replace(firm=unit.firm and "単位" in row.cells[0])
        for text in filter(is_total, others):
            yield from ((header, unit._replace(firm=False)) for unit in units_in_heading(text))

    def is_of_demand(self) -> bool:
        """Tells whether the figures are called demand, which is power."""
        titles = [row for row in self.titles if not any(text and _is_figure(text) for text in row.cells)]
        own = "".join(self._own_headings().cells)
        return bool(_DEMAND.search(own.casefold())) or (
            "量" not in own and any(_DEMAND.search(text.casefold()) for row in titles for text in row.cells)
        )

    def is_from_home_monitor(self) -> bool:
        """Tells a home energy monitor's file by its columns for the main breaker, 主幹."""
        return any("主幹" in heading for heading in self._header.cells)

    def _may_say_something(self, column: int, text: str) -> bool:
        is_unheaded = not self._header.cell(column)
        return (
            is_unheaded or column in self._kinds or len(text) >= _SUPPLY_POINT_DIGITS or not _is_figure(text)
        )

    def _own_headings(self) -> Row:
        return self._header._replace(cells=[self._header.cell(at) for at in self._layout.value_columns])

    def _cells(self, kind: str | None = None) -> Iterator[tuple[int, Row]]:
        for (column, text), number in self._beside.items():
            if kind in (None, self._kinds.get(column)) and plain(text).strip("-"):
                yield column, Row(number, [text])


def _is_figure(text: str) -> bool:
    return text == "-" or bool(_FIGURE.fullmatch(text))
