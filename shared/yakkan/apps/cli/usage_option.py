"""The options that say how a usage file is read, for every command that takes `--usage`."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from yakkan.apps.cli.requests import remark
from yakkan.core.calendar import FIRST_YEAR, LAST_YEAR, days_text
from yakkan.core.messages import message

if TYPE_CHECKING:
    from yakkan.metering.record import MeterRecord


def usage_option(text: str, **settings: Any) -> Any:
    """Declares an option under the help's heading for usage files."""
    return typer.Option(help=text, rich_help_panel="From a usage file", **settings)


Column = Annotated[str | None, usage_option("The heading or letter of the column of energy used.")]
Labels = Annotated[
    Literal["start", "end"] | None, usage_option("Whether a time marks the start or the end of its slot.")
]
Year = Annotated[
    int | None,
    usage_option("The year of the earliest day, if the dates have none.", min=FIRST_YEAR, max=LAST_YEAR),
]
Unit = Annotated[
    str | None,
    usage_option("The unit of the figures, if the file states none: kWh, Wh, MWh, 0.1kWh, kW or W."),
]
Sheet = Annotated[str | None, usage_option("The workbook's sheet to read.")]


def refuse_without_usage(options: Mapping[str, object]) -> None:
    """Refuses any of these options that was given, since there is no usage file."""
    for name, value in options.items():
        if value is not None:
            raise typer.BadParameter(message("it needs --usage"), param_hint=f"--{name.replace('_', '-')}")


def read_usage(usage: Path, options: Mapping[str, Any]) -> "MeterRecord":
    """Reads a usage file, and tells the user how it was understood."""
    # Imported here: a command without --usage loads no usage reader.
    from yakkan.metering.files.usage import read_usage_file

    record, read_as, _ = read_usage_file(usage, **options)
    remark(
        message("{file}: {days}, {read_as}", file=usage.name, days=days_text(record.span), read_as=read_as)
    )
    return record
