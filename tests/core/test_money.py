from fractions import Fraction

import pytest
from mypy import api

from infra.local import ROOT
from yakkan.core.money import read_yen, tax_within, to_sen, to_yen, whole_sen, yen_text


@pytest.mark.parametrize(
    ("text", "mode", "yen"), [("12.99", "down", 12), ("-12.99", "down", -12), ("-12.50", "half_up", -13)]
)
def test_rounding_to_yen_works_on_the_magnitude(text, mode, yen):
    assert to_yen(read_yen(text), mode) == yen


def test_amounts_are_written_in_yen():
    amounts = to_sen(12), whole_sen(Fraction(-1353, 2), "half_up"), Fraction(100, 3)
    assert [*map(yen_text, amounts)] == ["12.00", "-6.77", "0.3333…"]


def test_a_refund_gives_back_the_tax_that_the_sale_bore():
    assert (tax_within(1099, 10), tax_within(-1099, 10)) == (99, -99)


def test_mypy_refuses_yen_for_sen_and_sen_for_yen(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    program = """from yakkan.core.money import *
yen, sen = Yen(1), Sen(100)
yen_text(sen * 3 + to_sen(yen))
yen_text(yen)
tax_within(sen, 10)
sen + yen
"""
    report, _, _ = api.run(["--config-file=", "--follow-imports=silent", "--command", program])
    assert [line.split(":")[1] for line in report.splitlines() if ": error:" in line] == ["4", "5", "6"]
