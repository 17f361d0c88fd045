"""Months, days and supply points on the command line. Each is read as a table's cell is."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar

import typer

from yakkan.core.messages import cause_of
from yakkan.platform.spreadsheets import read_date, read_month, read_supply_point

Value = TypeVar("Value")


def parser_of(read: Callable[[str], Value]) -> Callable[[str], Value]:
    """Makes a cell's reader refuse as a command does."""

    def parse(text: str) -> Value:
        try:
            return read(text)
        except ValueError as error:
            raise typer.BadParameter(cause_of(error)) from None

    return parse


def month_option(purpose: str) -> Any:
    return typer.Option(parser=parser_of(read_month), metavar="YYYY-MM", help=purpose)


def day_option(purpose: str) -> Any:
    return typer.Option(parser=parser_of(read_date), metavar="DATE", help=purpose)


SupplyPoint = Annotated[str, typer.Argument(metavar="SUPPLY_POINT", parser=parser_of(read_supply_point))]
