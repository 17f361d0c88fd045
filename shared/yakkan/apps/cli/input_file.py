"""How a command opens the file that it is given."""

import io
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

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
