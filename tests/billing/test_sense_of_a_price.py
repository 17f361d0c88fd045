"""`price` answers an unlikely request, with a note."""

import pytest

from infra.local import ROOT
from tests.support.checked_jobs import job
from yakkan.core.calendar import Month
from yakkan.pricing.sense import KWH_UNIT_RANGE, STATE_UNIT_RANGES
from yakkan.pricing.use_cases import price
from yakkan.rates.files.folder import Folder
from yakkan.rates.inputs import Input, InputKey
from yakkan.rates.plausibility import warnings_about

FOLDER = Folder.bundled()


def notes(given, terms=FOLDER):
    return [note.code for note in price(given["request"], terms, FOLDER).notes]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (job(), []),
        (job(kwh=99990), ["impossible_usage"]),
        (job(units={"fuel": -795}), ["unlikely_unit_price"]),
        (job(units={"fuel": "0.005"}), ["unlikely_unit_price"]),
        (job(("2025-10-10", "2025-12-10")), ["period_not_a_month"]),
    ],
)
def test_what_one_request_shows_is_noted(given, expected):
    assert notes(given) == expected


@pytest.mark.parametrize(("unit", "expected"), [("-119.25", []), (-7950, ["unlikely_unit_price"])])
def test_a_unit_for_a_block_has_a_wider_range(tmp_path, unit, expected):
    text = (ROOT / "shared/yakkan/data/terms/wakayama.yaml").read_text(encoding="utf-8")
    block = '  - {name: block, kind: followed, source: other.block, label: 最低料金分, clause: "1"}\n'
    adjustment = '      - {kind: adjustment, code: own, clause: "1", unit: procurement, block_unit: block}\n'
    text = text.replace("unit_prices:\n", f"unit_prices:\n{block}", 1)
    (tmp_path / "terms").mkdir()
    (tmp_path / "terms/own.yaml").write_text(
        text.replace("\n  shop-b:", f"{adjustment}\n  shop-b:", 1), "utf-8"
    )
    given = job(terms="wakayama", plan="house-a", amperes=None, units={"procurement": 0, "block": unit})
    assert notes(given, Folder(tmp_path, FOLDER)) == expected


@pytest.mark.parametrize(
    ("series", "limits"),
    [
        ("levy", STATE_UNIT_RANGES["levy"]),
        ("subsidy.low", STATE_UNIT_RANGES["subsidy"]),
        ("a.fuel", KWH_UNIT_RANGE),
    ],
)
def test_the_ranges_are_those_of_a_rate_file(series, limits):
    key, (low, high) = InputKey("rate", series, Month("2026-01"), Month("2026-01")), limits
    refused = [bool(warnings_about(Input(key, {"value": yen}, ""))) for yen in (low - 1, low, high, high + 1)]
    assert refused == [True, False, False, True]
