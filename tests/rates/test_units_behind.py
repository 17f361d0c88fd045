"""Published units whose inputs were corrected afterwards. Expected values are model-labelled."""

from datetime import UTC, datetime

import pytest

from yakkan.core.calendar import Month
from yakkan.rates.files.folder import Folder
from yakkan.rates.inputs import Input, InputKey
from yakkan.rates.request import PublicationRequest
from yakkan.rates.use_cases.intake import accept
from yakkan.rates.use_cases.publication import publish
from yakkan.rates.use_cases.staleness import units_behind
from yakkan.rates.workspace import RateWorkspace

BUNDLED = Folder.bundled()
JUNE = Month("2026-06")
ENEONE, TELEMARKER, CHUBU = "eneone-hokuriku.fuel", "telemarker-chubu.fuel", "chubu-electric.fuel"


def prices(coal):
    """With coal at 20,000 Eneone's unit is −7.46, and at 21,000 it is −7.24."""
    key = InputKey("import_prices", "", Month("2026-01"), Month("2026-03"))
    return Input(key, {"crude": 70000, "lng": 90000, "coal": coal}, "made up")


def stated(series, yen):
    return Input(InputKey("rate", series, JUNE, JUNE), {"value": yen}, "made up")


def corrected(*corrections, terms=BUNDLED):
    workspace = RateWorkspace(lambda: datetime(2026, 6, 1, tzinfo=UTC))
    for given in (prices(20000), stated(CHUBU, 1)):
        accept(given, None, workspace)
    publish(PublicationRequest(month=JUNE), terms, workspace)
    for given in corrections:
        accept(given, "a correction", workspace)
    return workspace


def behind(workspace, *series, terms=BUNDLED):
    return units_behind([(each, JUNE) for each in series], terms, workspace)


def test_a_unit_is_behind_until_it_is_published_again():
    workspace = corrected(prices(21000))
    [unit] = behind(workspace, ENEONE, ENEONE, TELEMARKER, "levy")
    assert unit == (ENEONE, JUNE, -746, -724)
    assert "published as -7.46, but its inputs now give -7.24" in unit.warning
    assert "yakkan rates publish --month 2026-06 --reason" in unit.warning
    publish(PublicationRequest(month=JUNE, reason="a correction"), BUNDLED, workspace)
    assert behind(workspace, ENEONE) == []


def test_a_followed_unit_is_behind_its_corrected_source():
    assert behind(corrected(stated(CHUBU, 2)), TELEMARKER, CHUBU) == [(TELEMARKER, JUNE, 100, 200)]


def test_a_followed_unit_is_behind_when_its_source_is(tmp_path):
    text = (BUNDLED.path / "terms/telemarker-chubu.yaml").read_text(encoding="utf-8")
    (tmp_path / "terms").mkdir()
    (tmp_path / "terms/own.yaml").write_text(text.replace(CHUBU, ENEONE), encoding="utf-8")
    terms = Folder(tmp_path, BUNDLED)
    workspace = corrected(prices(21000), terms=terms)
    assert behind(workspace, TELEMARKER, terms=terms) == [(TELEMARKER, JUNE, -746, -724)]


@pytest.mark.parametrize("corrections", [[], [prices(20001)], [prices(21000), stated(ENEONE, -7)]])
def test_a_unit_that_would_not_change_or_was_stated_is_not_behind(corrections):
    assert behind(corrected(*corrections), ENEONE) == []
