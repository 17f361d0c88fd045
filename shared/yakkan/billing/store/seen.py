"""The bills that one pass over a run has met. They are noted on disk, however long the run is."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, NamedTuple

from yakkan.billing.history import StoredBill
from yakkan.billing.ports import SeenBills

if TYPE_CHECKING:
    from sqlite3 import Connection


class _Seen(NamedTuple):
    database: "Connection"

    def earlier_row(self, bill: StoredBill, row: int) -> int | None:
        key = f"{bill.supply_point}-{bill.entry.number}"
        if self.database.execute("INSERT OR IGNORE INTO seen VALUES (?, ?)", (key, row)).rowcount:
            return None
        return int(self.database.execute("SELECT row FROM seen WHERE bill = ?", (key,)).fetchone()[0])


@contextmanager
def seen_bills() -> Iterator[SeenBills]:
    """Opens an empty note, which is gone afterwards."""
    import sqlite3  # Here, so that the billing worker does not load it.

    with closing(sqlite3.connect("")) as database:
        database.execute("CREATE TABLE seen (bill TEXT PRIMARY KEY, row INTEGER) WITHOUT ROWID")
        yield _Seen(database)
