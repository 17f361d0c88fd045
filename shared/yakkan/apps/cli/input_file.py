"""How a command opens the file that it is given, and offers one to fill in."""

import io
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import typer

from yakkan.billing.files.run_file import seekable
from yakkan.core.messages import message
from yakkan.core.problems import Problem


@contextmanager
def reading(file: str) -> Iterator[io.BufferedReader]:
    """Opens a file, or standard input for `-`. A `Problem` within the block is said of that file."""
    with ExitStack() as held:
        try:
            given = sys.stdin.buffer if file == "-" else held.enter_context(open(file, "rb"))
        except OSError as error:
            unread = message("cannot read {file}: {cause}", file=file, cause=error.strerror)
            raise typer.BadParameter(unread, param_hint="FILE") from None
        try:
            yield held.enter_context(seekable(given))
        except Problem as problem:
            raise problem.within(file) from None


def template_option(template: str) -> Any:
    """Makes the flag that prints that text, and does nothing else."""

    def print_it(wanted: bool) -> None:
        if wanted:
            sys.stdout.buffer.write(template.encode())
            raise typer.Exit

    return typer.Option("--template", callback=print_it, is_eager=True, help="Print a file to fill in.")
