"""Finding the units and multipliers that a file states, in a heading, a title, a note or a cell.

This only finds them. Each kind of file then converts its figures, or refuses.
"""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from yakkan.core.exact import Exact
from yakkan.platform.spreadsheets.cells import plain
from yakkan.platform.spreadsheets.row import Row

# The base of a multiplier. Its size is 0 if the file does not say clearly what to do with it.
TIMES = "×"

MULTIPLES = {
    "百万": 10**6,
    "百": 100,
    "千": 1000,
    "万": 10**4,
    "億": 10**8,
    "thousand": 1000,
    "million": 10**6,
}
_MILLI = Fraction(1, 1000)
# Each base, with the size of each unit that measures it, and the spellings of that unit.
_SPELLINGS: dict[str, dict[Exact, str]] = {
    "kWh": {
        _MILLI: "wh whr ワット時 ワットアワー watt-hours",
        1: "kwh kwhr キロワット時 キロワットアワー kilowatt-hours",
        1000: "mwh メガワット時 メガワットアワー megawatt-hours",
        10**6: "gwh",
    },
    "kW": {_MILLI: "w ワット watt watts", 1: "kw キロワット kilowatts", 1000: "mw メガワット megawatts"},
    "kVA": {_MILLI: "va", 1: "kva", 1000: "mva"},
    "円": {_MILLI: "厘", Fraction(1, 100): "銭 sen", 1: "円 yen jpy", 1000: "k円 kyen kjpy"},
    "kl": {_MILLI: "l リットル", 1: "kl キロリットル"},
    "t": {_MILLI: "kg キログラム", 1: "t mt トン ton tons tonne tonnes"},
    "other": {1: "m3 立方メートル 立米 mj gj kvar kvarh kvah bbl バレル mmbtu ドル usd $ セント ユーロ eur"},
}
_MEASURES = {
    name: (base, size)
    for base, sizes in _SPELLINGS.items()
    for size, names in sizes.items()
    for name in names.split()
}
# These are also initials and words, so they count only where a unit is expected.
_SHORT = {"w", "va", "l", "t", "mt", "ton", "sen", "mj", "gj", "$"}


def _whole_word(name: str) -> str:
    if name.isascii():
        return rf"{'' if name.startswith('kw') else '(?<![a-z])'}{re.escape(name)}(?![a-z])"
    if name[-1] in "円銭厘":
        return rf"(?<![金小]){name}(?=単位|表[示記]|建|当|[^一-龥]|$)"
    return rf"(?<![ァ-ー]){name}(?![ァ-ー])"


_NAME = "|".join(map(_whole_word, sorted(_MEASURES, key=len, reverse=True)))
_MULTIPLE = "|".join(MULTIPLES)
_NUMBER = r"[0-9]{1,15}(?:,[0-9]{3}){0,4}(?:\.[0-9]{1,15})?"
_UNIT = re.compile(
    rf"(?:(?P<times>[×x*] ?)?(?P<part>1/(?=[1-9]))?(?P<count>{_NUMBER}) ?)?"
    rf"(?:(?P<multiple>{_MULTIPLE})(?:s of)? ?)?(?P<name>{_NAME})"
    rf"(?:(?:(?<=[円銭厘$])|(?<=[ys]en|jpy|usd)|(?<=ドル)) ?(?:/|per) ?"
    rf"(?P<per_count>[1-9][0-9,]{{0,9}})?(?P<per_multiple>{_MULTIPLE})? ?(?P<per>{_NAME}))?"
)
_SAYS_UNIT = r"単位|(?<![a-z])(?:units?|uom)(?![a-z])"
_UNIT_FOLLOWS = re.compile(
    rf"(?:{_SAYS_UNIT}|値は|量は|(?:values?|figures?|prices?)(?: are| is)? in|(?:1|カウント) ?=)"
    r"(?: of| is| are| in|は|すべて|全て|[\s:=(\[【])*$"
)
_UNIT_PRECEDES = re.compile(r" ?(?:単位|表[示記]|で[表記]|[あ当]たり|当り|につき)")
_A_LIMIT = re.compile(r" ?(?:未満|以[上下]|まで|を?超)")
_OF_THE_CONTRACT = re.compile(r"契約(?:電力|容量|電流|[(k])|定格|設備|contract|capacity")
_A_SUMMARY = re.compile(r"最[大小]|合計|総額|max|peak|total")
_PROSE = re.compile(r"^\W*(?:[※*]|注|備考|note)|[はをにが。]|です|ます")
_MULTIPLIER_WORD = r"乗率|倍率|multiplier|multiplying factor"
_MULTIPLIER = re.compile(
    rf"(?:{_MULTIPLIER_WORD})(?:\(倍\))?[\s:=は(×x]*(?P<factor>{_NUMBER})(?![0-9/:])"
    rf"|{_MULTIPLIER_WORD}|換算係数|変成比|ct比|パルス|scal(?:e|ing)[ _]factor|^scale\b"
    rf"|(?:(?<![0-9分])[×÷]|(?<![0-9a-z分])x|(?<=wh)[x*/]|(?<=kw)[x*/]) ?"
    rf"(?P<by>{_NUMBER})(?![0-9]| ?(?:コマ|日|分|時間|min))"
    rf"|(?P<fold>{_NUMBER}) ?倍|(?<![0-9/])1/10+(?= ?(?:単位|表示))|単位[\s:(]*(?:1/10|10+$)|10\^|10+分の1"
    rf"|(?:単位[\s:(]*|\()(?:{_MULTIPLE}|0\.0*1)s?(?:単位)? ?(?:\)|$)"
)
_STILL_TO_APPLY = re.compile(r"未適用|適用前|not (?:yet )?(?:applied|included)")
_APPLIED = re.compile(r"(?:適用|反映|乗算|換算)[済後]|[率)]込|applied|included")
_LABEL = re.compile(rf"(?:{_SAYS_UNIT}|{_MULTIPLIER_WORD})(?:\(倍\))?[\s:=)\]】]*$")
_BARE_NUMBER = re.compile(rf"[-▲×x]?{_NUMBER}倍?")
_RESPELLINGS = (
    (re.compile(r"kwh ?/ ?h\b"), "kw"),
    (re.compile(rf"({_MULTIPLE})kl/(?=m?t|トン)"), r"\1kl/\1"),
    (re.compile(r"\bk w"), "kw"),
    (re.compile(r"(?<=w)[ ・·/]h(?![a-z])"), "h"),
    (re.compile(r"(?<=watt) hour"), "-hour"),
    (re.compile(r"(?<=watt-hour)(?!s)"), "s"),
)


class Unit(NamedTuple):
    """A stated unit, which is `size` of its `base`: Wh is 1/1000 kWh, and 銭/kWh is 1/100 円/kWh.

    One that is not `firm` is only mentioned, and may be about something other than the table's figures.
    `step` is the number written before it, as in 0.1kWh.
    """

    text: str
    base: str
    size: Exact
    firm: bool = True
    step: Exact = 1

    @property
    def measure(self) -> tuple[str, Exact]:
        """Gives what two spellings of one unit have in common."""
        return self.base, self.size


def _folded(text: str) -> str:
    bare = re.sub(r"(?<=[a-z][a-jln-z])(?=[A-Z])", " ", plain(text)).casefold()  # as in usageWh
    for spelling, usual in _RESPELLINGS:
        bare = spelling.sub(usual, bare)
    return bare


def _number(text: str | None) -> Fraction:
    return Fraction(text.replace(",", "")) if text else Fraction(1)


def _unit(match: re.Match[str], *, counted: bool, firm: bool) -> Unit:
    base, size = _MEASURES[match["name"]]
    count = _number(match["count"] if counted else None) ** (-1 if counted and match["part"] else 1)
    size *= count * MULTIPLES.get(match["multiple"], 1)
    if match["per"]:
        per_base, per_size = _MEASURES[match["per"]]
        base += f"/{per_base}"
        size /= per_size * _number(match["per_count"]) * MULTIPLES.get(match["per_multiple"], 1)
    written = match[0] if counted or not match["count"] else match.string[match.end("count") : match.end()]
    usual = re.sub(
        r"[kmg]?(?:wh?|va)\b", lambda name: name[0].upper().replace("K", "k").replace("H", "h"), written
    )
    return Unit(usual.strip(), base, size, firm, count)


def as_unit(text: str) -> Unit | None:
    """Reads a text that is a unit and nothing else, such as `[Wh]` or `×0.1kWh`."""
    match = _UNIT.fullmatch(_folded(text).strip("()[]【】<> "))
    # A figure with its unit, such as 250kWh, is not a unit.
    if match is None or not (match["times"] or re.fullmatch(r"|10*|0\.0*1|1(,000)+", match["count"] or "")):
        return None
    return _unit(match, counted=True, firm=True)


def without_units(text: str) -> str:
    """Gives a heading without its unit: `0:00-0:30(kW)` is `0:00-0:30`."""
    return re.sub(rf" ?[(\[][^(\[]*(?:{_NAME})[)\]]| ?(?:{_NAME})$", "", _folded(text))


def units_in_heading(text: str) -> list[Unit]:
    """Finds what a column's own heading says of its figures."""
    return list(_units(_folded(text), is_heading=True, beside_a_figure=False))


def units_in_notes(rows: Sequence[Row]) -> Iterator[tuple[Row, Unit]]:
    """Finds what titles and notes state. A label such as 単位 has its value to its right, or beneath it."""
    for index, row in enumerate(rows):
        beneath = rows[index + 1] if index + 1 < len(rows) else row._replace(cells=[])
        cells = {column: _folded(text) for column, text in enumerate(row.cells) if text}
        has_figure = any(map(_BARE_NUMBER.fullmatch, cells.values()))
        for text in _statements(cells, beneath):
            for unit in _units(text, is_heading=False, beside_a_figure=has_figure):
                yield row, unit


def _statements(cells: dict[int, str], beneath: Row) -> list[str]:
    """Joins each label to the values that follow it."""
    texts: list[str] = []
    for column, text in cells.items():
        if texts and (_is_value(text) or _STILL_TO_APPLY.search(text) or _APPLIED.search(text)):
            texts[-1] += f" {text}"
            continue
        following = next((later for at, later in cells.items() if at > column), "")
        if _LABEL.search(text) and not _is_value(following) and _is_value(beneath.cell(column)):
            text += f" {_folded(beneath.cell(column))}"
        texts.append(text)
    return texts


def _is_value(text: str) -> bool:
    return bool(_BARE_NUMBER.fullmatch(plain(text)) or as_unit(text) or text in MULTIPLES or text == "1/10")


def _units(text: str, *, is_heading: bool, beside_a_figure: bool) -> Iterator[Unit]:
    rest, previous_end, labelled = text, 0, False
    for match in _UNIT.finditer(text):
        before, after = text[previous_end : match.start()], text[match.end() :]
        previous_end = match.end()
        # In "単位:千kl、百万円" the label holds for the whole list.
        listed = labelled and not before.strip(" 、,・/")
        labelled = listed or bool(_UNIT_FOLLOWS.search(before) or _UNIT_PRECEDES.match(after))
        apart = before.rstrip(" ")[-1:] in "([【_:/\n" and after.lstrip(" ")[:1] in ")]】\n"
        at_the_end = (
            not after and not match["count"] and (is_heading or (match["name"] == "w" and before[-1:] == " "))
        )
        if match["name"] in _SHORT and not (
            labelled or apart or at_the_end or match["multiple"] or match["per"]
        ):
            continue
        if not is_heading and _OF_THE_CONTRACT.search(before[-16:]):
            continue
        is_summary = not is_heading and bool(_A_SUMMARY.search(before[-16:]))
        if _A_LIMIT.match(after) or (is_summary and beside_a_figure and not labelled):
            continue
        firm = is_heading or labelled or not (is_summary or beside_a_figure or _PROSE.search(text))
        if unit := _counted(match, firm=firm, labelled=labelled, apart=apart, is_heading=is_heading):
            rest = rest.replace(match[0], match["name"], 1)
            yield unit
    yield from _multipliers(rest)


def _counted(
    match: re.Match[str], *, firm: bool, labelled: bool, apart: bool, is_heading: bool
) -> Unit | None:
    """Tells a count that is part of a unit (0.1kWh) from a figure (350kWh) and from a name (回路2 kWh)."""
    count = match["count"]
    if not count or labelled or match["times"] or match["part"]:
        return _unit(match, counted=True, firm=firm or bool(count))
    if re.fullmatch(r"0\.0*1", count):
        return _unit(match, counted=True, firm=firm)
    if re.fullmatch(r"10+|1(,000)+", count) and (apart or is_heading):
        return _unit(match, counted=True, firm=apart and is_heading)
    is_date = re.fullmatch(r"20[0-9]{2}(?:[01][0-9](?:[0-3][0-9])?)?", count) or re.search(
        r"[0-9][-/]$", match.string[: match.start()]
    )
    return _unit(match, counted=False, firm=firm) if is_heading or is_date else None


def _multipliers(text: str) -> Iterator[Unit]:
    to_apply = bool(_STILL_TO_APPLY.search(text))
    if _APPLIED.search(text) and not to_apply:
        return
    for match in _MULTIPLIER.finditer(text):
        stated = match["factor"] or match["by"] or match["fold"]
        explains_demand = match["fold"] == "2" and re.search("デマンド|需要電力", text)
        if (stated and _number(stated) == 1) or explains_demand:
            continue
        # "×10" and "10倍" may say what was done to the figures, as well as what to do to them.
        is_clear = match["factor"] and not re.search(r"[ぁ-ん]", text[match.end() :])
        yield Unit(match[0], TIMES, _number(match["factor"]) if is_clear else 0, to_apply)
