"""Made-up messages of confirmed usage, in the shape that the grid companies send."""

from datetime import timedelta

from yakkan.core.calendar import Span

OPENING = "<SBD-MSG><JPMGRP><JPTRM><JP00002>{code}</JP00002><JPM00010>"
CLOSING = "</JPM00010></JPTRM></JPMGRP></SBD-MSG>"


def flat(first, count, kwh="0.5"):
    """So many days, on which every half hour is the same."""
    return {day: [kwh] * 48 for day in Span(first, first + timedelta(count)).each_day()}


def days_xml(days):
    """A half hour of None is left out."""
    return "".join(
        f"<JPMR00013><JP06423>{day:%Y%m%d}</JP06423><JPM00014>"
        + "".join(
            f"<JPMR00014><JP06219>{slot:02}</JP06219><JP06424>{kwh}</JP06424></JPMR00014>"
            for slot, kwh in enumerate(values, 1)
            if kwh is not None
        )
        + "</JPM00014></JPMR00013>\n"
        for day, values in days.items()
    )


def point_xml(number, days, **fields):
    fields = {"JP06400": number, "JP06404": 1, "JP06405": 0 if days else 1} | fields
    head = "".join(f"<{tag}>{text}</{tag}>" for tag, text in fields.items())
    return f"<JPMR00010>{head}<JPM00013>{days_xml(days)}</JPM00013></JPMR00010>"


def message_xml(*points, code=1220, encoding="UTF-8"):
    return f'<?xml version="1.0" encoding="{encoding}"?>{OPENING.format(code=code)}{"".join(points)}{CLOSING}'


def message_name(day, revision=0, code=1220):
    return f"W5{code}{day:%Y%m%d}{revision:02}00000.xml"
