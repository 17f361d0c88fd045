"""Bills and runs in a local book."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from yakkan.billing.ports import BillingStores
from yakkan.billing.store import stores_on
from yakkan.platform.storage.sqlite import open_book_file


@contextmanager
def local_book(path: Path | None, *, create: bool = False) -> Iterator[BillingStores]:
    with open_book_file(path, create=create) as table:
        yield stores_on(table, table)
