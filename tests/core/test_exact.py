from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from yakkan.core.exact import ROUNDERS, number_text, read_number
from yakkan.core.money import read_yen, yen_text

DECIMALS = st.decimals(-(10**9), 10**9, places=3)


@given(DECIMALS)
def test_rounding_works_on_the_magnitude_as_decimal_does(value):
    for mode, theirs in {"down": ROUND_DOWN, "half_up": ROUND_HALF_UP, "up": ROUND_UP}.items():
        assert ROUNDERS[mode](Fraction(value)) == value.quantize(1, theirs)
        assert ROUNDERS[mode](Fraction(value), 100) == value.quantize(Decimal("1e2"), theirs)


@given(DECIMALS)
def test_reading_and_writing_lose_nothing(value):
    assert Decimal(number_text(read_number(str(value)))) == Decimal(yen_text(read_yen(value))) == value


def test_texts():
    assert [yen_text(sen) for sen in (0, -5, Fraction(1, 2), Fraction(-100, 3))] == [
        "0.00",
        "-0.05",
        "0.005",
        "-0.3333…",
    ]


@pytest.mark.parametrize(
    "value", [0.1, True, None, "", "1,000", "１２", "1_0", "NaN", "1e31", "1e-31", "1e" + "9" * 30, "9" * 31]
)
def test_what_is_no_exact_number_is_refused(value):
    with pytest.raises(ValueError, match="must"):
        read_number(value)
