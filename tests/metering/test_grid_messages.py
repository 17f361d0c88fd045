"""The grid companies' messages of confirmed usage. All are made up: no real one was at hand."""

import io
import re
import tracemalloc
import zipfile
from datetime import date

import pytest

from tests.support.grid_messages import flat, message_name, message_xml, point_xml
from tests.support.readings import OTHER, POINT, notes, outcomes
from yakkan.core.calendar import Span
from yakkan.core.problems import Problem
from yakkan.metering.files.grid import message, read_grid_file

FIRST, READ = date(2025, 5, 10), date(2025, 6, 10)
MAY, NAME = Span(FIRST, READ), message_name(READ)
PLAIN = message_xml(point_xml(POINT, flat(FIRST, 31), JP06120="髙橋①"))


def send(book, *points, revision=0, options=()):
    return book.add(message_name(READ, revision), message_xml(*points), *options)


def month(kwh="0.5", point=POINT, **fields):
    return point_xml(point, flat(FIRST, 31, kwh), **fields)


def kwh(book, point=POINT):
    return book.usage(MAY, point=point).usage.half_hours.kwh()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.replace("UTF-8", "Shift_JIS").encode("cp932"),
        PLAIN.replace("UTF-8", "UTF-16").encode("utf-16"),
        PLAIN.replace("UTF-8", "EUC-JP").replace("髙橋①", "高橋").encode("euc-jp"),
        PLAIN.encode("utf-8-sig"),
        PLAIN.replace("<SBD-MSG>", '<SBD-MSG xmlns="urn:example">'),
        re.sub(r"<(/?)(?=[JS])", r"<\1g:", PLAIN).replace("<g:SBD-MSG>", '<g:SBD-MSG xmlns:g="urn:example">'),
        re.sub(
            r"(<JP06219>.*?</JP06219>)(<JP06424>.*?</JP06424>)", r"\2<!-- x --><JP09999>7</JP09999>\1", PLAIN
        ),
        re.sub(
            r"(<JP06400>.*?</JP06400>)(.*)(</JPMR00010>)", r"\2<New><JP06400/></New>\1\3", PLAIN, flags=re.S
        ),
        PLAIN.replace(">0.5<", ">\n 0.50 <").replace("><", ">\r\n<"),
        zipped({NAME: PLAIN, "readme.txt": "x"}),
    ],
    ids=range(10),
)
def test_a_message_is_read_however_it_is_written(book, content):
    assert outcomes(book.add("download", content)) == ["stored"]
    assert kwh(book) == 744


def test_power_factor_and_maximum_demand_reach_the_usage(book):
    send(book, month(JP06406=90, JP06445=7))
    assert (book.usage(MAY).usage.power_factor, book.usage(MAY).usage.max_demand_kw) == (90, 7)
    part = book.usage(Span(FIRST, date(2025, 5, 20))).usage
    assert (part.power_factor, part.max_demand_kw, len(part.half_hours)) == (90, None, 480)


@pytest.mark.parametrize(("stated", "noted"), [(743, []), (745, []), ("745.1", ["total_differs"])])
def test_the_half_hours_are_billed_whatever_total_is_stated(book, stated, noted):
    assert notes(send(book, month(JP06426=stated))[0]) == noted
    assert kwh(book) == 744


@pytest.mark.parametrize("absent", [None, ""])
def test_a_missing_half_hour_or_day_waits(book, absent):
    days = flat(FIRST, 31)
    days[FIRST][2] = absent
    del days[date(2025, 5, 20)]
    assert notes(send(book, point_xml(POINT, days))[0]) == ["missing_half_hours"]
    with pytest.raises(Problem, match=r"2025-05-10 01:00-01:30 .*missing: 49"):
        book.usage(MAY)
    assert outcomes(send(book, month())) == ["stored"]
    assert kwh(book) == 744


@pytest.mark.parametrize("point", [point_xml(POINT, {}), point_xml(POINT, flat(FIRST, 31, ""))], ids=range(2))
def test_a_point_with_no_data_waits(book, point):
    assert outcomes([*send(book, point), *send(book, point)]) == ["no_data", "no_data"]
    assert book.count() == 1
    with pytest.raises(Problem, match="has no data"):
        book.usage(MAY)
    send(book, month(), revision=1)
    assert kwh(book) == 744


@pytest.mark.parametrize(
    ("point", "cause"),
    [
        (month(JP06404=2), "partial supply"),
        (month("-1"), "must be from 0"),
        (month("abc"), "2025-05-10 00:00-00:30"),
        (month(JP06406=120), "JP06406"),
        (month().replace(">48<", ">49<"), "1 to 48"),
        (month().replace(">48<", ">47<"), "given twice"),
        (month().replace("20250511", "20250510"), "given twice"),
        (month().replace("20250511", "20250711"), "after the reading day"),
        (month().replace("20250511", "19990511"), "days before its reading"),
        (month(point="5"), "must have 22"),
    ],
    ids=range(10),
)
def test_one_bad_point_is_refused_and_the_rest_are_stored(book, point, cause):
    refused, stored = send(book, point, month(point=OTHER))
    assert cause in refused["detail"]
    assert (stored["outcome"], book.count()) == ("stored", 0)


def test_a_higher_revision_replaces_the_points_it_holds_and_a_lower_does_not(book):
    send(book, month(), month(point=OTHER))
    assert outcomes(send(book, month("0.25"))) == ["rejected"]
    assert outcomes(send(book, month("0.25"), revision=2)) == ["corrected"]
    assert outcomes(send(book, month("1"), revision=1, options=["--correct", "x"])) == ["superseded"]
    assert outcomes(send(book, month(), month(point=OTHER))) == ["superseded", "unchanged"]
    assert (kwh(book), kwh(book, OTHER)) == (372, 744)


def test_a_revision_with_the_same_figures_is_remembered_without_copying_them(book):
    send(book, month())
    assert outcomes(send(book, month("0.500"), revision=2)) == ["unchanged"]
    assert outcomes(send(book, month("1"), revision=1)) == ["superseded"]
    assert (kwh(book), book.days_packed()) == (744, 31)


def test_what_a_higher_revision_lacks_is_not_kept_from_the_lower(book):
    send(book, month(JP06406=90))
    [row] = send(book, point_xml(POINT, flat(date(2025, 5, 20), 21)), revision=1)
    assert (row["outcome"], notes(row)) == ("corrected", ["days_unread"])
    assert book.usage(Span(date(2025, 5, 20), READ)).usage.power_factor is None
    send(book, point_xml(POINT, {}), revision=2)
    with book.at() as stored:
        assert stored.stretches == []


def test_a_revision_does_not_overwrite_what_came_from_elsewhere(book):
    book.table("kwh", "2025-05-10,2025-06-10,700")
    assert outcomes(send(book, month(), revision=1)) == ["rejected"]
    book.table("kwh", "2025-05-10,2025-06-10,744", options=["--correct", "x"])
    assert outcomes(send(book, month(), revision=1)) == ["stored"]
    assert kwh(book) == 744


def test_a_zip_lends_its_name_and_reports_a_member_that_is_not_read(book):
    send(book, month())
    members = {"data.xml": message_xml(month("1")), message_name(READ, code=1310): PLAIN}
    rows = book.add(message_name(READ, 1).replace("xml", "zip"), zipped(members))
    assert (outcomes(rows), kwh(book)) == (["rejected", "corrected"], 1488)


def with_doctype(declarations):
    return PLAIN.replace("<SBD-MSG>", f"<!DOCTYPE SBD-MSG [{declarations}]><SBD-MSG>").replace("髙橋", "&a;")


REFUSED = {
    'not read: its code is "1310"': (message_name(READ, code=1310), PLAIN),
    'not read: its code is "1420"': (NAME, PLAIN.replace("</JPTRM>", "<JP00002>1420</JP00002></JPTRM>")),
    "preliminary": ("W40110202506100000000.xml", PLAIN),
    "cut short": (NAME, message_xml(month(), month(point=OTHER))[:-5000]),
    "zip is broken": ("a.zip", zipped({NAME: PLAIN})[:-40]),
    "not in utf-8": (NAME, PLAIN.encode("cp932")),
    "is not read": (NAME, PLAIN.replace("UTF-8", "rot13")),
    "no supply point": (NAME, "<?xml version='1.0'?><html/>"),
    "DOCTYPE": (NAME, with_doctype('<!ENTITY a "x">')),
    "entities": (
        NAME,
        with_doctype('<!ENTITY a "x">').replace("?>", f"?><!--{' ' * 50_000}-->").encode("utf-16"),
    ),
    "nested": (NAME, PLAIN.replace("<JPM00010>", "<a>" * 100_000)),
    "32 deep": (NAME, PLAIN.replace("<JP06424>", f"{'<a>' * 40}{'</a>' * 40}<JP06424>", 1)),
    "without ending": (NAME, PLAIN.replace("髙橋", "x" * 5_000_000)),
    "unusual packing": ("a.zip", zipped({NAME: PLAIN}, zipfile.ZIP_BZIP2)),
    "XML itself": ("a.zip", zipped({"a.csv": "x"})),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_file_that_is_refused_stores_nothing(book, cause):
    [refused] = book.add(*REFUSED[cause])
    assert cause in refused["detail"]
    assert not book.path.exists() or book.count() == 0


def test_a_zip_that_unpacks_past_the_limit_is_refused_unread(book, monkeypatch):
    monkeypatch.setattr(message, "MAX_UNPACKED_BYTES", len(PLAIN))
    assert book.add("a.zip", zipped({"a.xml": PLAIN, "b.xml": PLAIN}))[0]["code"] == "too_large"


def test_memory_does_not_grow_with_the_message():
    def peak(points):
        stream = io.BytesIO(message_xml(*[point_xml(POINT, flat(FIRST, 2))] * points).encode())
        tracemalloc.start()
        try:
            assert sum(1 for _ in read_grid_file(stream, NAME)) == points
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(20) * 1.5 > peak(200)
