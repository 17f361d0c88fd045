"""The storage port in one SQLite file: a book. It is on disk, so its size does not bear on memory."""

import os
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext
from itertools import chain, islice
from pathlib import Path
from typing import Any

from pydantic_core import from_json

from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.platform.json_text import write_json
from yakkan.platform.storage.port import ConditionFailed, Cursor, Item, Page, Put, Selection, Table, cursor_of

APPLICATION_ID = int.from_bytes(b"yakk")
FORMAT = 1
WAIT_SECONDS = 60
ITEMS_A_READ = 1000
KEYS_A_READ = 200
# The log is copied into the book at this size, 40 MB. Each copy waits for the disk.
LOG_PAGES = 10_000

_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS items (
    pk TEXT, sk TEXT, rank INTEGER, fields TEXT, packed BLOB, PRIMARY KEY (pk, sk)
);
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT};
COMMIT;
"""
_PK2, _SK2 = "json_extract(fields, '$.pk2')", "json_extract(fields, '$.sk2')"
_SECOND_KEY = f"CREATE INDEX IF NOT EXISTS second_key ON items ({_PK2}, {_SK2}, pk, sk) WHERE {_PK2} NOT NULL"

_INSERT = "INSERT INTO items VALUES (?, ?, ?, ?, ?) ON CONFLICT (pk, sk) DO "
_REPLACE = "UPDATE SET rank = excluded.rank, fields = excluded.fields, packed = excluded.packed"
_PUTS = {
    "if_new": f"{_INSERT} NOTHING",
    "if_newer": f"{_INSERT} {_REPLACE} WHERE rank < excluded.rank",
    "always": f"{_INSERT} {_REPLACE}",
}


class SqliteTable(Table):
    """Stands for every table of a book at once, so their partition keys must never meet."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self._indexed = False

    def get_many(self, keys: Iterable[tuple[str, str]]) -> Iterator[Item]:
        wanted = iter(keys)
        while some := list(islice(wanted, KEYS_A_READ)):
            among = f"(VALUES {', '.join(['(?, ?)'] * len(some))}) CROSS JOIN items"
            yield from self._select("pk = column1 AND sk = column2", tuple(chain(*some)), among)

    def write(self, **puts: Put) -> None:
        self._index_if_needed(put.item for put in puts.values())
        with self.together() if len(puts) > 1 else nullcontext():  # One statement is whole by itself.
            holders = {
                name: next(self.get_many([(item["pk"], item["sk"])]))
                for name, (_, item, condition) in puts.items()
                if not self._database.execute(_PUTS[condition], _row(item)).rowcount
            }
            if holders:
                raise ConditionFailed(holders)

    def put_all(self, items: Sequence[Item]) -> None:
        self._index_if_needed(items)
        with self.together():
            self._database.executemany(_PUTS["always"], map(_row, items))

    @contextmanager
    def together(self) -> Iterator[None]:
        database, is_inner = self._database, self._database.in_transaction
        database.execute("SAVEPOINT inner" if is_inner else "BEGIN IMMEDIATE")
        try:
            yield
            database.execute("RELEASE inner" if is_inner else "COMMIT")
        except BaseException:
            self._indexed = False
            if database.in_transaction:  # A full disk ends it by itself.
                for statement in ("ROLLBACK TO inner", "RELEASE inner") if is_inner else ("ROLLBACK",):
                    database.execute(statement)
            raise

    def every_item(self) -> list[Item]:
        """Gives all that a small book holds, to copy it."""
        return self._select("1", ())

    def delete(self, pk: str, sk: str) -> None:
        self._database.execute("DELETE FROM items WHERE pk = ? AND sk = ?", (pk, sk))

    def _read(self, selection: Selection, after: Cursor | None, limit: int | None) -> Page:
        pk, order = (_PK2, (_SK2, "pk", "sk")) if selection.by_second_key else ("pk", ("sk",))
        if selection.by_second_key and not self._has_second_keys():
            return Page([], None)
        first, last = selection.within or (selection.prefix, selection.prefix + "\U0010ffff")
        beyond, direction, size = "", " DESC" if selection.backwards else "", limit or ITEMS_A_READ
        if after:
            first, last = (first, after[0]) if selection.backwards else (after[0], last)
            comparison = "<" if selection.backwards else ">"
            beyond = f"AND ({', '.join(order)}) {comparison} ({', '.join('?' * len(order))})"
        items = self._select(
            f"{pk} = ? AND {order[0]} BETWEEN ? AND ? {beyond} "
            f"ORDER BY {', '.join(each + direction for each in order)} LIMIT ?",
            (selection.pk, first, last, *(after or ()), size),
        )
        return Page(items, cursor_of(items[-1], selection) if len(items) == size else None)

    def _index_if_needed(self, items: Iterable[Item]) -> None:
        """Makes the index with the first item that has a second key, so that reading never changes a book."""
        if not self._indexed and any(item.get("pk2") for item in items):
            self._database.execute(_SECOND_KEY)
            self._indexed = True

    def _has_second_keys(self) -> bool:
        index = "SELECT 1 FROM sqlite_master WHERE name = 'second_key'"
        self._indexed = self._indexed or bool(self._database.execute(index).fetchone())
        return self._indexed

    def _select(self, where: str, values: tuple[object, ...], among: str = "items") -> list[Item]:
        rows = self._database.execute(f"SELECT fields, packed FROM {among} WHERE {where}", values)
        return [from_json(fields) | ({"packed": packed} if packed else {}) for fields, packed in rows]


def _row(item: Item) -> tuple[Any, ...]:
    fields = {name: value for name, value in item.items() if value is not None}
    packed = fields.pop("packed", None)
    return item["pk"], item["sk"], item.get("rank"), write_json(fields), packed


@contextmanager
def open_book_file(path: Path | None, *, create: bool = False) -> Iterator[SqliteTable]:
    """Opens a book. With no path, it is a scratch book that is gone afterwards."""
    try:
        if path and not path.exists():
            if not create:
                detail = message("there is no book at {path}; `yakkan bill --book` starts one", path=path)
                raise Problem("not_found", detail)
            os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))
    except OSError as error:
        detail = message("cannot write {path}: {cause}", path=path, cause=error.strerror)
        raise Problem("invalid_request", detail) from None
    try:
        # A scratch book is written by the threads of a stack's check, which take turns.
        database = sqlite3.connect(
            path or "", timeout=WAIT_SECONDS, isolation_level=None, check_same_thread=False
        )
        with closing(database):
            _prepare(database, path)
            yield SqliteTable(database)
    except sqlite3.Error as error:
        file = path or message("a temporary file")
        detail = message("cannot use {file} as a book: {cause}", file=file, cause=error)
        raise Problem("invalid_request", detail) from None


def _prepare(database: sqlite3.Connection, path: Path | None) -> None:
    def setting(name: str) -> Any:
        return database.execute(f"PRAGMA {name}").fetchone()[0]

    if not setting("schema_version"):
        # A write-ahead log makes each bill a transaction of its own at little cost.
        setting("journal_mode = WAL")
        database.executescript(_SCHEMA)
    if (setting("application_id"), setting("user_version")) != (APPLICATION_ID, FORMAT):
        detail = message("{path} is not a book that this release of yakkan can read", path=path)
        raise Problem("invalid_request", detail)
    database.execute("PRAGMA synchronous = NORMAL")
    database.execute(f"PRAGMA wal_autocheckpoint = {LOG_PAGES}")
