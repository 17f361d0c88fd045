"""Which metering period a bill month has: from the reading, earlier readings, or the reading day."""

from datetime import date

import pytest

from tests.support import usage_layouts as layouts
from tests.support.grid_messages import flat, message_name, message_xml, point_xml
from tests.support.readings import POINT
from yakkan.core.calendar import Month


def day(text):
    return date.fromisoformat(f"2025-{text}")


def rows(book, *periods):
    book.table("kwh", *(f"{day(start)},{day(end)},1" for start, end in periods))


def grid(book, first, until, named, **fields):
    point = point_xml(POINT, flat(day(first), (day(until) - day(first)).days), **fields)
    [row] = book.add(message_name(day(named)), message_xml(point))
    assert row["outcome"] in ("stored", "no_data")


def found(book, month, rule="reading", reading_day=None, supply_start=None):
    with book.at() as stored:
        periods = stored.periods_in(
            Month(f"2025-{month}"), rule, reading_day, supply_start and day(supply_start)
        )
    return [(f"{days.start:%m-%d}", f"{days.end:%m-%d}", basis) for days, basis in periods]


def test_the_reading_comes_first_and_then_earlier_readings(book):
    rows(book, ("05-09", "06-11"))
    assert found(book, "06", reading_day=20) == [("05-09", "06-11", "reading")]
    assert found(book, "07", reading_day=20) == [("06-11", "07-11", "earlier_readings")]
    assert found(book, "09") == [("08-11", "09-11", "earlier_readings")]


def test_a_month_between_two_readings_has_the_days_between_them(book):
    rows(book, ("04-10", "05-09"), ("06-12", "07-10"))
    assert found(book, "06") == [("05-09", "06-12", "earlier_readings")]


def test_a_month_may_have_two_periods_or_none(book):
    rows(book, ("08-31", "10-01"), ("10-01", "10-31"))
    assert found(book, "09") == []
    assert found(book, "10") == [("08-31", "10-01", "reading"), ("10-01", "10-31", "reading")]


def test_half_hours_alone_need_a_reading_day(book):
    book.add("a.csv", layouts.as_csv(layouts.tohoku(flat(day("05-01"), 61))), "--supply-point", POINT)
    assert found(book, "06") == []
    assert found(book, "06", reading_day=31) == [("05-31", "06-30", "reading_day")]
    assert found(book, "06", "last_day", 1) == [("06-01", "07-01", "reading_day")]
    assert found(book, "06", "last_day", 15) == [("05-15", "06-15", "reading_day")]


def test_a_bill_month_may_be_that_of_the_last_day(book):
    grid(book, "06-01", "07-01", "07-01")
    assert found(book, "06", "last_day") == found(book, "07") == [("06-01", "07-01", "reading")]
    assert found(book, "07", "last_day") == [("07-01", "08-01", "earlier_readings")]


def test_the_grid_announces_the_next_reading_day(book):
    grid(book, "05-10", "06-10", "06-10", JP06446="20250708")
    assert found(book, "07") == [("06-10", "07-08", "earlier_readings")]


@pytest.mark.parametrize("moved_in", ["06-12", "06-20", "07-08"])
def test_a_message_after_moving_in_does_not_say_where_the_period_began(book, moved_in):
    grid(book, moved_in, "07-10", "07-10")
    assert found(book, "07", supply_start=moved_in) == [("06-10", "07-10", "assumed")]
    assert found(book, "07", reading_day=9, supply_start=moved_in) == [("06-09", "07-10", "reading_day")]
    grid(book, "05-10", "06-11", "06-11")
    assert found(book, "07", reading_day=9, supply_start=moved_in) == [("06-11", "07-10", "earlier_readings")]


def test_moving_in_on_a_reading_day_gives_a_whole_period(book):
    grid(book, "06-10", "07-10", "07-10")
    assert found(book, "07", supply_start="06-10") == [("06-10", "07-10", "reading")]


@pytest.mark.parametrize(
    ("named", "fields"), [("11-10", {}), ("10-21", {}), ("10-21", {"JP06446": "20251110"})]
)
def test_a_message_after_moving_out_belongs_to_the_regular_period(book, named, fields):
    grid(book, "09-10", "10-10", "10-10")
    grid(book, "10-10", "10-21", named, **fields)
    assert [period[:2] for period in found(book, "10") + found(book, "11")] == [
        ("09-10", "10-10"),
        ("10-10", "11-10"),
    ]
    grid(book, "10-24", "11-10", "11-10")
    assert [period[:2] for period in found(book, "11", supply_start="10-24")] == [("10-10", "11-10")]


def test_a_point_with_no_data_still_has_its_period(book):
    grid(book, "05-10", "06-10", "06-10")
    grid(book, "06-10", "06-10", "07-09")
    assert found(book, "07") == [("06-10", "07-09", "earlier_readings")]
