"""The options that name a bill month or a day."""

from datetime import date
from typing import Any

import typer

from yakkan.core.calendar import Month
from yakkan.core.messages import cause_of
from yakkan.platform.spreadsheets import read_date, read_month


def month_option(purpose: str) -> Any:
    """Makes an option that reads a month as a table's cell does."""
    return typer.Option(parser=_month, metavar="YYYY-MM", help=purpose)


def day_option(purpose: str) -> Any:
    """Makes an option that reads a day as a table's cell does."""
    return typer.Option(parser=_day, metavar="DATE", help=purpose)


def _month(text: str) -> Month:
    try:
        return read_month(text)
    except ValueError as error:
        raise typer.BadParameter(cause_of(error)) from None


def _day(text: str) -> date:
    try:
        return read_date(text)
    except ValueError as error:
        raise typer.BadParameter(cause_of(error)) from None
