"""The options that say how a usage file is read, for every command that takes `--usage`."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from yakkan.apps.cli.requests import remark
from yakkan.core.calendar import FIRST_YEAR, LAST_YEAR

if TYPE_CHECKING:
    from yakkan.metering.record import MeterRecord


def usage_option(text: str, **settings: Any) -> Any:
    return typer.Option(help=text, rich_help_panel="From a usage file", **settings)


Column = Annotated[str | None, usage_option("The heading or letter of the column of kWh.")]
Labels = Annotated[
    Literal["start", "end"] | None, usage_option("Whether a time marks the start or the end of its slot.")
]
Year = Annotated[
    int | None,
    usage_option("The year of the earliest day, if the dates have none.", min=FIRST_YEAR, max=LAST_YEAR),
]
Sheet = Annotated[str | None, usage_option("The workbook's sheet to read.")]


def refuse_without_usage(options: Mapping[str, object]) -> None:
    for name, value in options.items():
        if value is not None:
            raise typer.BadParameter("it needs --usage", param_hint=f"--{name.replace('_', '-')}")


def read_usage(usage: Path, options: Mapping[str, Any]) -> "MeterRecord":
    """Also tells the user how the file was read."""
    # Imported here: a command without --usage loads no usage reader.
    from yakkan.metering.files.usage import read_usage_file

    record, read_as = read_usage_file(usage, **options)
    remark(f"{usage.name}: {record.span.start} to {record.span.last_day}, {read_as}")
    return record
