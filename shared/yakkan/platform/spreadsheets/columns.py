"""A table's columns: what each is called, which field it gives, and how its cells are read."""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from yakkan.core.messages import joined, message
from yakkan.platform.spreadsheets.cells import (
    check_not_thousands,
    either,
    filled,
    plain,
    quoted,
    read_decimal,
)
from yakkan.platform.spreadsheets.dates import read_date, read_month
from yakkan.platform.spreadsheets.headings import heading_key

Reader = Callable[[str], Any]
YEN = ("円", "yen")
KWH, KW, AMPERES = ("kWh",), ("kW",), ("A", "アンペア")

# A customer list often has these, and none can bear on a bill.
PASSED_OVER = (
    *("No", "連番", "項番", "フリガナ", "ふりがな", "カナ", "氏名カナ", "郵便番号", "電話番号", "TEL"),
    *("メールアドレス", "担当者", "検針員", "計器番号", "phone", "email", "postal code", "meter number"),
)


class Column(NamedTuple):
    """A column. `path` leads to its field in the row's document, or to a group that is put in place later."""

    path: str
    headings: tuple[str, ...]
    read: Reader
    units: tuple[str, ...] = ()
    # An amount is one row's own, and would be billed twice if two rows shared it.
    is_amount: bool = False


def number_column(path: str, units: tuple[str, ...], *headings: str) -> Column:
    return Column(path, headings, lambda text: read_decimal(text, units), units)


def amount_column(path: str, units: tuple[str, ...], *headings: str) -> Column:
    return number_column(path, units, *headings)._replace(is_amount=True)


def whole_amount_column(path: str, units: tuple[str, ...], *headings: str) -> Column:
    def read(text: str) -> str:
        check_not_thousands(text)
        return read_decimal(text, units)

    return Column(path, headings, read, units, is_amount=True)


def day_column(path: str, *headings: str) -> Column:
    return Column(path, headings, lambda text: read_date(text).isoformat())


def month_column(path: str, *headings: str) -> Column:
    return Column(path, headings, lambda text: str(read_month(text)))


def read_text(text: str) -> str:
    """Keeps a name's own width and marks. Only a line break within the cell becomes a space."""
    filled(text)
    return " ".join(text.replace("\t", " ").splitlines())


def choice_reader(words: Mapping[Any, str]) -> Reader:
    known = {heading_key(word): value for value, text in words.items() for word in text.split()}

    def read(text: str) -> Any:
        if heading_key(text) not in known:
            listed = joined(", ", (either(text.split()[:2]) for text in words.values()))
            raise ValueError(
                message("{text} is not known; write one of {choices}", text=quoted(text), choices=listed)
            )
        return known[heading_key(text)]

    return read


read_yes = choice_reader(
    {True: "yes はい する あり true 1 ○ 〇 ◯ 有 要 y", False: "no いいえ しない なし false 0 × 無 不要 n"}
)


_NAMED = re.compile(r"([a-z_]+)\.([a-z][a-z0-9_-]*) *(?:\(.*\))?")


def named_column(heading: str, groups: Mapping[str, Column]) -> Column | None:
    """Gives the column of a heading such as `prices.night`, in which the terms choose the second word."""
    match = _NAMED.fullmatch(re.sub(r"(?<=\w) +(?=\w)", "_", plain(heading).casefold()))
    group = groups.get(match[1]) if match else None
    return group._replace(path=f"{group.path}.{match[2]}") if match and group else None
