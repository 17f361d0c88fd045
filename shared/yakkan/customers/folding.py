"""Names and addresses reduced to what stays the same however they are typed."""

import re
from unicodedata import normalize

_KATAKANA = {code: code + 0x60 for code in range(ord("ぁ"), ord("ゖ") + 1)}
_DASHES = dict.fromkeys(map(ord, "‐‑–—―−ー"), "-")
_COMPANY = re.compile(
    r"^(?:(?:株式|合同|有限)会社|\([株同有]\)|(?:カブシキ|ゴウドウ|ユウゲン)[カガ]イシャ)(?=.)"
)


def folded(text: str) -> str:
    """Gives text with no spaces, and with one width, case, kind of kana and dash."""
    return "".join(normalize("NFKC", text).casefold().split()).translate(_KATAKANA | _DASHES)


def search_key(text: str) -> str:
    """Gives what a name is found by. 株式会社 in front is left off, as people do when they look one up."""
    return _COMPANY.sub("", folded(text))[:100]
