"""Units of energy, power, money and fuel, as files spell them."""

import re
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from yakkan.core.exact import Exact
from yakkan.platform.spreadsheets.cells import plain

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
MEASURES = {
    name: (base, size)
    for base, sizes in _SPELLINGS.items()
    for size, names in sizes.items()
    for name in names.split()
}


def _edges(name: str) -> tuple[str, str]:
    """Gives what may not stand before and after a name, for it to be a word of its own."""
    if name.isascii():
        return "" if name.startswith("kw") else "(?<![a-z])", "(?![a-z])"
    if name[-1] in "円銭厘":
        return "(?<![金小])", "(?=単位|表[示記]|建|当|[^一-龥]|$)"
    return "(?<![ァ-ー])", "(?![ァ-ー])"


# Names with the same edges share them: each range of kanji takes milliseconds to compile.
_NAME = "|".join(
    f"{before}(?:{'|'.join(map(re.escape, sorted(names, key=len, reverse=True)))}){after}"
    for (before, after), names in groupby(sorted(MEASURES, key=_edges), _edges)
)
MULTIPLE = "|".join(MULTIPLES)
NUMBER = r"[0-9]{1,15}(?:,[0-9]{3}){0,4}(?:\.[0-9]{1,15})?"
UNIT = re.compile(
    rf"(?:(?P<times>[×x*] ?)?(?P<part>1/(?=[1-9]))?(?P<count>{NUMBER}) ?)?"
    rf"(?:(?P<multiple>{MULTIPLE})(?:s of)? ?)?(?P<name>{_NAME})"
    rf"(?:(?:(?<=[円銭厘$])|(?<=[ys]en|jpy|usd)|(?<=ドル)) ?(?:/|per) ?"
    rf"(?P<per_count>[1-9][0-9,]{{0,9}})?(?P<per_multiple>{MULTIPLE})? ?(?P<per>{_NAME}))?"
)
_RESPELLINGS = (
    (re.compile(r"kwh ?/ ?h\b"), "kw"),
    (re.compile(rf"({MULTIPLE})kl/(?=m?t|トン)"), r"\1kl/\1"),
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


def folded(text: str) -> str:
    """Gives text in the one spelling that `UNIT` is matched against."""
    text = re.sub("(?<=10)(?=[⁻²³⁴⁵⁶])", "^", text)
    bare = re.sub(r"(?<=[a-z][a-jln-z])(?=[A-Z])", " ", plain(text)).casefold()  # as in usageWh
    for spelling, usual in _RESPELLINGS:
        bare = spelling.sub(usual, bare)
    return bare


def number(text: str | None) -> Fraction:
    """Reads what `NUMBER` matched. A number that is left out is 1."""
    return Fraction(text.replace(",", "")) if text else Fraction(1)


def unit_of(match: re.Match[str], *, counted: bool, firm: bool) -> Unit:
    """Gives the unit that `UNIT` matched. Unless `counted`, a number before it is no part of it."""
    base, size = MEASURES[match["name"]]
    count = number(match["count"] if counted else None) ** (-1 if counted and match["part"] else 1)
    size *= count * MULTIPLES.get(match["multiple"], 1)
    if match["per"]:
        per_base, per_size = MEASURES[match["per"]]
        base += f"/{per_base}"
        size /= per_size * number(match["per_count"]) * MULTIPLES.get(match["per_multiple"], 1)
    written = match[0] if counted or not match["count"] else match.string[match.end("count") : match.end()]
    usual = re.sub(
        r"[kmg]?(?:wh?|va)\b", lambda name: name[0].upper().replace("K", "k").replace("H", "h"), written
    )
    return Unit(usual.strip(), base, size, firm, count)


def as_unit(text: str) -> Unit | None:
    """Reads a text that is a unit and nothing else, such as `[Wh]` or `×0.1kWh`."""
    match = UNIT.fullmatch(folded(text).strip("()[]【】<> "))
    # A figure with its unit, such as 250kWh, is not a unit.
    if match is None or not (match["times"] or re.fullmatch(r"|10*|0\.0*1|1(,000)+", match["count"] or "")):
        return None
    return unit_of(match, counted=True, firm=True)


def without_units(text: str) -> str:
    """Gives a heading without its unit: `0:00-0:30(kW)` is `0:00-0:30`."""
    return re.sub(rf" ?[(\[][^(\[]*(?:{_NAME})[)\]]| ?(?:{_NAME})$", "", folded(text))
