"""Exact numbers.

Every quantity is an `int`, or a `Fraction` where it is not whole. So an ordinary bill is integer arithmetic,
and a day ratio loses nothing.
"""

import re
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import lru_cache
from typing import Literal, TypeAlias

from yakkan.core.messages import message

Exact: TypeAlias = int | Fraction
RoundingMode: TypeAlias = Literal["down", "half_up", "up"]

MAX_DIGITS = 30

_PLAIN = re.compile(rf"([+-]?[0-9]{{1,{MAX_DIGITS}}})(?:\.([0-9]{{1,{MAX_DIGITS}}}))?")
_ANY_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_TOO_MANY_DIGITS = message(
    "must have at most {most} digits on either side of the decimal point", most=MAX_DIGITS
)


def divide(dividend: Exact, divisor: Exact) -> Exact:
    whole, rest = divmod(dividend, divisor)
    return Fraction(dividend, divisor) if rest else whole


def percent_of(amount: Exact, percent: Exact) -> Exact:
    return divide(amount * percent, 100)


def round_half_up(value: Exact, step: int = 1) -> int:
    """Rounds half up (四捨五入) to a multiple of `step`. Like the other two, it works on the magnitude."""
    if step == 1 and type(value) is int:
        return value
    top, bottom = value.numerator, value.denominator * step
    magnitude = (2 * abs(top) + bottom) // (2 * bottom) * step
    return -magnitude if top < 0 else magnitude


def round_down(value: Exact, step: int = 1) -> int:
    """Rounds towards zero (切り捨て)."""
    top = value.numerator
    magnitude = abs(top) // (value.denominator * step) * step
    return -magnitude if top < 0 else magnitude


def round_up(value: Exact, step: int = 1) -> int:
    """Rounds away from zero (切り上げ)."""
    top = value.numerator
    magnitude = -(-abs(top) // (value.denominator * step)) * step
    return -magnitude if top < 0 else magnitude


ROUNDERS = {"down": round_down, "half_up": round_half_up, "up": round_up}


def read_digits(value: object) -> tuple[int, int]:
    """Reads a number or numeric string as its digits and decimal places: "1.25" is (125, 2)."""
    if type(value) is int:
        return value, 0
    if not isinstance(value, (str, Decimal)):
        raise ValueError(message("must be a number, or a decimal number in a string"))
    return _digits_of(str(value))


@lru_cache(maxsize=4096)  # Prices and meter readings repeat a great deal.
def _digits_of(text: str) -> tuple[int, int]:
    plain = _PLAIN.fullmatch(text) or _PLAIN.fullmatch(_without_exponent(text))
    if plain is None:
        raise ValueError(_TOO_MANY_DIGITS)
    whole, decimals = plain.groups("")
    return int(whole + decimals), len(decimals)


def _without_exponent(text: str) -> str:
    if len(text) > 3 * MAX_DIGITS:
        raise ValueError(_TOO_MANY_DIGITS)
    if not _ANY_NUMBER.fullmatch(text):
        raise ValueError(
            message('must be a decimal number such as 120 or "120.5", with no unit or separators')
        )
    try:
        number = Decimal(text)
    except InvalidOperation:
        raise ValueError(_TOO_MANY_DIGITS) from None
    if abs(number.adjusted()) > MAX_DIGITS:
        raise ValueError(_TOO_MANY_DIGITS)
    return f"{number:f}"


def read_number(value: object, scale: int = 1) -> Exact:
    """Reads a number or numeric string, times `scale`. A float is refused: it is already inexact."""
    if type(value) is Fraction:
        return divide(value * scale, 1)
    digits, places = read_digits(value)
    return divide(digits * scale, 10**places) if places else digits * scale


def number_text(value: Exact, places: int = 0) -> str:
    """Writes a decimal with at least `places` decimals. One that never ends is cut and marked with …"""
    if type(value) is int and not places:
        return str(value)
    top, bottom = abs(value.numerator), value.denominator
    ends = 10 ** bottom.bit_length() % bottom == 0
    if ends:
        while 10**places % bottom:
            places += 1
    else:
        places = max(places, 4)
    whole, decimals = divmod(top * 10**places // bottom, 10**places)
    text = f"{whole}.{decimals:0{places}}" if places else str(whole)
    return f"{'-' if value < 0 else ''}{text}{'' if ends else '…'}"


def with_commas(decimal: str) -> str:
    """Puts thousands separators into a decimal."""
    whole, point, decimals = decimal.removeprefix("-").partition(".")
    return f"{'-' * decimal.startswith('-')}{int(whole):,}{point}{decimals}"
