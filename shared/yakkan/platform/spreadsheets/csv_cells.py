"""Keeps text as text in a CSV file that a spreadsheet will open."""

import re

_FORMULA_START = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠−]")
# What Excel would turn into a date or another number: 00123, 1-2, 1E5, or more than 11 digits.
_NUMBER_LIKE = re.compile(r"(?![1-9][0-9]{0,10}$)\d[\d\s.,/:eE%+-]*")


def not_a_formula(text: str | None) -> str | None:
    """Marks text that a spreadsheet would run as a formula."""
    return f"'{text}" if text and _FORMULA_START.match(text) else text


def as_text(text: str | None) -> str | None:
    """Marks text that a spreadsheet would run as a formula, or change into a date or another number."""
    return f"'{text}" if text and _NUMBER_LIKE.fullmatch(text) else not_a_formula(text)
