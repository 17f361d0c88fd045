"""Bills and runs in a local book."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from yakkan.billing.store import book_on
from yakkan.billing.use_cases.bill import Book
from yakkan.platform.storage.sqlite import open_book_file


@contextmanager
def local_book(path: Path | None, *, create: bool = False) -> Iterator[Book]:
    with open_book_file(path, create=create) as table:
        yield book_on(table, table)
