"""How a command writes a file: whole, or not at all."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import TextIO, cast

import typer

from yakkan.core.messages import message
from yakkan.core.problems import Problem


@contextmanager
def writing(path: Path | None, *, keep: tuple[Path | None, ...] = ()) -> Iterator[TextIO]:
    """Opens standard output, or a file that appears only once it is whole and is none of those to `keep`."""
    if path is None:
        with or_cannot_write(message("standard output")):
            yield sys.stdout
            sys.stdout.flush()
        return
    if any(other and path.resolve() == other.resolve() for other in keep):
        in_use = message("{path} is in use by this command; name another file", path=path)
        raise typer.BadParameter(in_use, param_hint="--out")
    if path.exists() and not path.is_file():  # A device or a pipe cannot be replaced.
        with or_cannot_write(path), open(path, "w", encoding="utf-8", newline="") as device:
            yield device
        return
    target = path.resolve()  # A link is written through, not replaced.
    with or_cannot_write(path):
        draft = NamedTemporaryFile("w", encoding="utf-8", newline="", dir=target.parent, delete=False)  # noqa: SIM115
        try:
            with draft:
                yield cast(TextIO, draft.file)
            os.replace(draft.name, target)
        finally:
            Path(draft.name).unlink(missing_ok=True)


@contextmanager
def or_cannot_write(what: Path | str) -> Iterator[None]:
    """Turns a failure of the disk within the block into a `Problem`."""
    try:
        yield
    except OSError as error:
        if error.errno is None or isinstance(error, ConnectionError):  # The network, or a closed pipe.
            raise
        detail = message("cannot write {path}: {cause}", path=what, cause=error.strerror)
        raise Problem("invalid_request", detail) from None
