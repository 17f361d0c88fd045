"""Finding the units and multipliers that a file states, in a heading, a title or a note.

This only finds them. Each kind of file then converts its figures, or refuses.
"""

import re
from collections.abc import Iterator, Sequence

from yakkan.platform.spreadsheets.cells import plain
from yakkan.platform.spreadsheets.row import Row
from yakkan.platform.spreadsheets.units import (
    MEASURES,
    MULTIPLE,
    MULTIPLES,
    NUMBER,
    TIMES,
    UNIT,
    Unit,
    as_unit,
    folded,
    number,
    unit_of,
)

# These are also initials and words, so they count only where a unit is expected.
_SHORT = {"w", "mw", "va", "l", "t", "mt", "ton", "sen", "mj", "gj", "$"}
_SAYS_UNIT = r"単位|(?<![a-z])(?:units?|uom)(?![a-z])"
_UNIT_FOLLOWS = re.compile(
    rf"(?:{_SAYS_UNIT}|値は|量は|(?:values?|figures?|prices?)(?: are| is)? in|(?:1|カウント) ?=)"
    r"(?: of| is| are| in|は|すべて|全て|[\s:=(\[【])*$"
)
_UNIT_PRECEDES = re.compile(r" ?(?:単位|表[示記]|で[表記]|[あ当]たり|当り|につき)")
_ONLY_A_UNIT = re.compile(r"\W*(?:単位|unit)[\s:]+(?P<name>[^\s\d:()]{1,8})\)?")
_A_LIMIT = re.compile(r" ?(?:未満|以[上下]|まで|を?超)")
_OF_THE_CONTRACT = re.compile(r"契約(?:電力|容量|電流|[(k])|定格|設備容量|contract|capacity")
_A_NAME_FOLLOWS = re.compile(r"(?:契約種別|プラン名?|メニュー|名義|さま名|様名|plan|name)[\s:]*$")
_A_SUMMARY = re.compile(r"最[大小]|合計|総額|max|peak|total")
_PROSE = re.compile(r"^\W*(?:[※*]|注|備考|note)|[はをにが。]|です|ます")

_MULTIPLIER_WORD = r"乗率|倍率|multiplier|multiplying factor"
_TENS = r"(?:10+|0\.0*1)"
# Only the first of these says clearly what to do with the figures.
_MULTIPLIERS = (
    rf"(?:{_MULTIPLIER_WORD})(?:\(倍\))?[\s:=は(×x]*(?P<factor>{NUMBER})(?![0-9/:])",
    rf"{_MULTIPLIER_WORD}|換算係数|変成比|ct比|パルス|scal(?:e|ing)[ _]factor|^(?:scale|factor|係数)\b",
    rf"(?:(?<![0-9分])[×÷]|(?<![0-9a-z分])x|(?<=w[h)])x) ?(?P<by>{NUMBER})"
    r"(?![0-9]| ?(?:コマ|日|分|時間|min))",
    rf"(?:(?<=w)|(?<=w[h)])|(?<=wh\))) ?[*/] ?{_TENS}(?![0-9分])",
    rf"(?P<fold>{NUMBER}) ?(?:倍|で割|で除|を掛|をかけ|を乗)|(?:multipl|divid)[a-z]* by",
    rf"(?:単位[\s:(]*|\()(?:{MULTIPLE}|0\.0*1|1/10{{1,4}}(?<!\(1/10))s?(?:単位)? ?(?:\)|$)",
    rf"単位[\s:(]*{_TENS}\)?$|(?<![0-9/])1/10+(?= ?(?:単位|表示))|(?<=[量値h])\((?:1/)?10+\)|10\^|10+分の1",
)
_MULTIPLIER = re.compile("|".join(_MULTIPLIERS))
_STILL_TO_APPLY = re.compile(r"未適用|適用前|not (?:yet )?(?:applied|included)")
_APPLIED = re.compile(
    r"(?:適用|反映|乗算|換算)[済後]|[率)]込"
    r"|(?:multiplier|already|[0-9)]) (?:is )?(?:applied|included)"
)
_LABEL = re.compile(rf"(?:{_SAYS_UNIT}|{_MULTIPLIER_WORD})(?:\(倍\))?[\s:=)\]】]*$")
_BARE_NUMBER = re.compile(rf"[-▲×x]?{NUMBER}倍?")


def units_in_heading(text: str) -> list[Unit]:
    """Finds what a column's own heading says of its figures."""
    return list(_units(folded(text), is_heading=True, beside_a_figure=False))


def units_in_notes(rows: Sequence[Row]) -> Iterator[tuple[Row, Unit]]:
    """Finds what titles and notes state. A label such as 単位 has its value to its right, or beneath it."""
    for index, row in enumerate(rows):
        beneath = rows[index + 1] if index + 1 < len(rows) else row._replace(cells=[])
        cells = {column: folded(text) for column, text in enumerate(row.cells) if text}
        has_figure = any(map(_BARE_NUMBER.fullmatch, cells.values()))
        for text in _statements(cells, beneath):
            for unit in _units(text, is_heading=False, beside_a_figure=has_figure):
                yield row, unit


def _statements(cells: dict[int, str], beneath: Row) -> list[str]:
    """Joins each label to the values that follow it."""
    texts: list[str] = []
    for column, text in cells.items():
        goes_on = _is_value(text) or _STILL_TO_APPLY.search(text) or _APPLIED.search(f"already {text}")
        if texts and (goes_on or texts[-1].strip(":") in ("単位", "unit")):
            texts[-1] += f" {text}"
            continue
        if _LABEL.search(text) and _is_value(beneath.cell(column)):
            following = next((later for at, later in cells.items() if at > column), "")
            text += "" if _is_value(following) else f" {folded(beneath.cell(column))}"
        texts.append(text)
    return texts


def _is_value(text: str) -> bool:
    return bool(_BARE_NUMBER.fullmatch(plain(text)) or as_unit(text) or text in MULTIPLES or text == "1/10")


def _units(text: str, *, is_heading: bool, beside_a_figure: bool) -> Iterator[Unit]:
    rest, previous_end, labelled = text, 0, False
    for match in UNIT.finditer(text):
        before, after = text[previous_end : match.start()], text[match.end() :]
        previous_end = match.end()
        # In "単位:千kl、百万円" the label holds for the whole list.
        listed = labelled and not before.strip(" 、,・/")
        labelled = listed or bool(_UNIT_FOLLOWS.search(before) or _UNIT_PRECEDES.match(after))
        apart = before.rstrip(" ")[-1:] in "([【_/\n" and after.lstrip(" ")[:1] in ")]】\n"
        is_expected = labelled or apart or match["multiple"] or match["per"]
        ends_it = not after and not match["count"] and (is_heading or match["name"] in ("w", "mw"))
        if match["name"] in _SHORT and not (is_expected or (ends_it and (is_heading or before[-1:] == " "))):
            continue
        is_summary = not is_heading and bool(_A_SUMMARY.search(before[-16:]))
        is_a_fact = not is_heading and (
            _is_of_something_else(match, before) or (is_summary and beside_a_figure and not labelled)
        )
        if is_a_fact or _A_LIMIT.match(after):
            continue
        firm = is_heading or labelled or not (is_summary or beside_a_figure or _PROSE.search(text))
        if unit := _counted(match, firm=firm, labelled=labelled, apart=apart, is_heading=is_heading):
            rest = rest.replace(match[0], match["name"], 1)
            yield unit
    multipliers = list(_multipliers(rest))
    yield from multipliers
    if not (previous_end or multipliers) and (unknown := _ONLY_A_UNIT.fullmatch(text)):
        yield Unit(unknown["name"], "other", 1)


def _is_of_something_else(match: re.Match[str], before: str) -> bool:
    """Tells whether what looks like a unit belongs to the contract's size, or to a name."""
    is_a_size = MEASURES[match["name"]][0] in ("kW", "kVA") and _OF_THE_CONTRACT.search(before[-16:])
    return bool(is_a_size or _A_NAME_FOLLOWS.search(before))


def _counted(
    match: re.Match[str], *, firm: bool, labelled: bool, apart: bool, is_heading: bool
) -> Unit | None:
    """Tells a count that is part of a unit (0.1kWh) from a figure (350kWh) and from a name (回路2 kWh)."""
    count = match["count"]
    if count and not number(count):
        return None
    if not count or labelled or match["times"] or match["part"]:
        return unit_of(match, counted=True, firm=firm or bool(count))
    if re.fullmatch(r"0\.0*1", count):
        return unit_of(match, counted=True, firm=firm)
    is_tens = bool(re.fullmatch(r"10*|1(,000)+", count))
    if (is_tens and count != "1" and (apart or is_heading)) or (is_heading and (apart or "." in count)):
        return unit_of(match, counted=True, firm=is_tens and apart and is_heading)
    is_date = re.fullmatch(r"20[0-9]{2}(?:[01][0-9](?:[0-3][0-9])?)?", count) or re.search(
        r"[0-9][-/]$", match.string[: match.start()]
    )
    return unit_of(match, counted=False, firm=firm) if is_heading or is_date else None


def _multipliers(text: str) -> Iterator[Unit]:
    to_apply = bool(_STILL_TO_APPLY.search(text))
    if _APPLIED.search(text) and not to_apply:
        return
    for match in _MULTIPLIER.finditer(text):
        stated = match["factor"] or match["by"] or match["fold"]
        is_of_something_else = "ポイント" in text or (
            match["fold"] == "2" and re.search("デマンド|需要電力", text)
        )
        if (stated and number(stated) == 1) or is_of_something_else:
            continue
        # "×10" and "10倍" may say what was done to the figures, as well as what to do to them.
        is_clear = match["factor"] and not re.search(r"[ぁ-ん]", text[match.end() :])
        yield Unit(match[0], TIMES, number(match["factor"]) if is_clear else 0, to_apply)
