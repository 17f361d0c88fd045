"""The frozen book of readings opens whole."""

import shutil
from datetime import date
from fractions import Fraction

from tests.formats.catalogue import SAMPLES, next_version
from tests.support.readings import POINT, ReadingBook
from yakkan.core.calendar import Span
from yakkan.platform.storage.port import Put
from yakkan.platform.storage.sqlite import open_book_file

APRIL, MAY = Span(date(2025, 4, 10), date(2025, 5, 10)), Span(date(2025, 5, 10), date(2025, 6, 10))


def test_every_reading_opens_and_a_later_format_is_refused(tmp_path):
    book = ReadingBook(tmp_path)
    shutil.copy(SAMPLES / "readings-1/book.db", book.path)
    [listed] = book.run("list", POINT, "--json").rows()
    states = ["replaced", "in_force", "replaced", "in_force", "withdrawn", "withdrawal"]
    assert [each["state"] for each in listed["readings"]] == states
    first = book.usage(APRIL, [1])
    assert (first.usage.kwh, first.meter.multiplier, first.estimated) == (300, 10, True)
    assert book.usage(APRIL).usage.bands == {(None, "night"): 200, (None, "peak"): Fraction("110.5")}
    assert (book.usage(MAY).usage.half_hours.kwh(), book.usage(MAY).usage.power_factor) == (744, 90)

    with open_book_file(book.path) as table:
        later = {"pk": f"point#{POINT}", "sk": "reading#0000007", "format": next_version("readings")}
        table.write(later=Put(table, later))
    assert "this release reads" in book.run("list", POINT).err
