"""Money. `Yen` is whole yen, `Sen` is an exact amount in hundredths of a yen, and mypy keeps them apart."""

from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Literal, NewType, cast

from yakkan.core.exact import ROUNDERS, Exact, RoundingMode, divide, number_text, read_number

SEN_PER_YEN = 100

Yen = NewType("Yen", int)

if TYPE_CHECKING:

    class Sen:
        """An `Exact` at run time. Amounts add to amounts and multiply by quantities, and nothing else.

        A NewType would not do: it cannot wrap a union, and arithmetic would lose it.
        """

        def __init__(self, sen: Exact) -> None: ...
        def __add__(self, other: "Sen | Literal[0]") -> "Sen": ...
        def __radd__(self, other: Literal[0]) -> "Sen": ...
        def __sub__(self, other: "Sen") -> "Sen": ...
        def __mul__(self, other: Exact) -> "Sen": ...
        def __rmul__(self, other: Exact) -> "Sen": ...
        def __neg__(self) -> "Sen": ...
        def __bool__(self) -> bool: ...
        def __lt__(self, other: "Sen | Literal[0]") -> bool: ...
        def __le__(self, other: "Sen | Literal[0]") -> bool: ...
        def __gt__(self, other: "Sen | Literal[0]") -> bool: ...
        def __ge__(self, other: "Sen | Literal[0]") -> bool: ...

    def sen_count(amount: Sen) -> Exact:
        """Gives the bare number of sen."""

    def divide_sen(amount: Sen, divisor: Exact) -> Sen:
        """Divides an amount exactly."""

else:
    Sen = NewType("Sen", Exact)
    sen_count = NewType("sen_count", Exact)  # The cheapest call that returns its argument.
    divide_sen = divide

NO_SEN = Sen(0)


def to_sen(yen: Yen | Exact) -> Sen:
    """Converts a number of yen, whole or not."""
    return Sen(divide(yen * SEN_PER_YEN, 1))


def to_yen(amount: Sen, mode: RoundingMode = "down") -> Yen:
    """Rounds to whole yen, by the magnitude."""
    return Yen(ROUNDERS[mode](sen_count(amount), SEN_PER_YEN) // SEN_PER_YEN)


def whole_sen(amount: Sen, mode: RoundingMode = "down") -> Sen:
    """Rounds to whole sen, by the magnitude."""
    return Sen(ROUNDERS[mode](sen_count(amount)))


def tax_within(amount: Yen, tax_percent: Exact) -> Yen:
    """Gives the consumption tax inside an amount, cut to the yen. A refund gives back the same tax."""
    tax = abs(amount) * tax_percent // (100 + tax_percent)
    return Yen(-tax if amount < 0 else tax)


def read_yen(value: object) -> Sen:
    """Reads an amount that is written in yen."""
    return Sen(read_number(value, SEN_PER_YEN))


def yen_text(amount: Sen) -> str:
    """Writes an amount in yen, with at least two decimals."""
    return _yen_text(cast("Exact", amount))


# Prices and whole tiers repeat from bill to bill. It stands apart, as mypy checks no cached function's calls.
@lru_cache(maxsize=4096)
def _yen_text(sen: Exact) -> str:
    if type(sen) is int:
        return f"{sen // 100}.{sen % 100:02}" if sen >= 0 else f"-{-sen // 100}.{-sen % 100:02}"
    return number_text(Fraction(sen, SEN_PER_YEN), 2)
