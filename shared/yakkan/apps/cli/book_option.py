"""How the billing commands find their bills: in a stack, or in a local book."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import TYPE_CHECKING, Annotated, NamedTuple, TextIO, cast

import typer

from yakkan.apps.cli.requests import open_data
from yakkan.apps.cli.stack_option import open_stack
from yakkan.billing.store import book_on
from yakkan.billing.store.archive import folder_archive, stored_archive
from yakkan.billing.store.local import local_book
from yakkan.billing.use_cases.bill import Book
from yakkan.billing.use_cases.verification import Archive
from yakkan.core.problems import Problem
from yakkan.platform.storage.port import UnknownFormat
from yakkan.rates.files.folder import Folder
from yakkan.rates.tariff import Tariff

if TYPE_CHECKING:
    from yakkan.platform.stack import Stack

BookFile = Annotated[
    Path | None,
    typer.Option(
        "--book", dir_okay=False, help="A local file that keeps bills and runs, in place of a stack."
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Registration = Annotated[
    str,
    typer.Option(
        envvar="YAKKAN_REGISTRATION", metavar="T…", help="The issuer's invoice registration number."
    ),
]
IssuerName = Annotated[
    str | None,
    typer.Option("--issuer", envvar="YAKKAN_ISSUER", help="By default, the retailer that the terms name."),
]


class Opened(NamedTuple):
    book: Book
    stack: "Stack | None" = None

    def archive(self, data: Path | None) -> Archive:
        return sources(self.stack, data)[1]


def sources(stack: "Stack | None", data: Path | None) -> tuple[Tariff, Archive]:
    """The stack's terms and rates, or else the folder's."""
    if stack is None:
        folder = open_data(data)
        return Tariff(folder, folder), folder_archive(folder, Folder.bundled())
    from yakkan.rates.store.rates import StoredRates
    from yakkan.terms.store.terms import StoredTerms

    terms, rates = StoredTerms(stack.table("TermsTable")), StoredRates(stack.table("RatesTable"))
    return Tariff(terms, rates), stored_archive(terms, rates)


@contextmanager
def open_book(stack_name: str | None, path: Path | None, *, create: bool = False) -> Iterator[Opened]:
    """A book that is named wins over a stack, which may come from the environment."""
    if stack_name and not path:
        with open_stack(stack_name) as stack:
            yield Opened(book_on(stack.table("BillsTable"), stack.table("RunsTable")), stack)
        return
    if not (path or create):
        raise typer.BadParameter("say where the bills are, with --stack NAME or --book FILE")
    try:
        with local_book(path, create=create) as book:
            yield Opened(book)
    except UnknownFormat as error:
        sys.exit(f"yakkan: {path}: {error}")


@contextmanager
def writing(path: Path | None, *, keep: tuple[Path | None, ...] = ()) -> Iterator[TextIO]:
    """Standard output, or a file that appears only once it is whole. It is none of the files to `keep`."""
    if path is None:
        with or_cannot_write("standard output"):
            yield sys.stdout
            sys.stdout.flush()
        return
    if any(other and path.resolve() == other.resolve() for other in keep):
        raise typer.BadParameter(f"{path} is in use by this command; name another file", param_hint="--out")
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
    try:
        yield
    except OSError as error:
        if error.errno is None or isinstance(error, ConnectionError):  # The network, or a closed pipe.
            raise
        raise Problem("invalid_request", f"cannot write {what}: {error.strerror}") from None
