"""The storage port: tables of flat items, which DynamoDB and a local book both keep.

An item is found by its key, `pk` and `sk`. Items with the same `pk` are a partition, sorted by `sk`. An item
that also has `pk2` and `sk2` is found by that second key too. Values are text, whole numbers and flags, with
bytes under `packed` alone. Anything nested is JSON text, so no number passes through a float.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from datetime import UTC, datetime
from itertools import islice
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

from yakkan.core.messages import message

Item: TypeAlias = dict[str, Any]
SMALL_PAGE = 100

Given = TypeVar("Given")
Made = TypeVar("Made")


class UnknownFormat(Exception):
    """Raised for an item that a later release wrote. Guessing at it could misstate a bill."""


class WriteConflict(Exception):
    """Raised when another writer held the same items. Nothing was written, so read and try again."""


class ConditionFailed(Exception):
    """Raised when the condition of a write does not hold. Nothing was written."""

    def __init__(self, holders: Mapping[str, Item]) -> None:
        super().__init__(*holders)
        self.holders = holders  # By the name of each refused put, the item that holds its key.
        self.names = frozenset(holders)


class Put(NamedTuple):
    """One item to write. `if_new` needs a free key; `if_newer` may also replace an item of lower `rank`."""

    table: "Table"
    item: Item
    condition: Literal["if_new", "if_newer", "always"] = "if_new"


class Selection(NamedTuple):
    """The items of one partition whose sort key starts with `prefix`, or else lies `within` two keys.

    On DynamoDB, the second key may lag a moment behind a write, and so may a selection that `may_lag`, which
    costs half as much. Never decide a write by either.
    """

    pk: str
    prefix: str = ""
    by_second_key: bool = False
    backwards: bool = False
    within: tuple[str, str] | None = None  # The first and the last.
    may_lag: bool = False

    @property
    def key_names(self) -> tuple[str, ...]:
        """The fields that fix an item's place in this selection, in their order."""
        return ("sk2", "pk", "sk") if self.by_second_key else ("sk",)


Cursor: TypeAlias = tuple[str, ...]


class Page(NamedTuple):
    """Some items in order. `next` leads to those that follow, and is None on the last page."""

    items: list[Item]
    next: Cursor | None


class Table(ABC):
    """A table of items. What was just written is there for a read by the first key, unless it `may_lag`."""

    @abstractmethod
    def get_many(self, keys: Iterable[tuple[str, str]]) -> Iterator[Item]:
        """Gives the items that exist under those distinct keys, in any order."""

    @abstractmethod
    def write(self, **puts: Put) -> None:
        """Writes all the named puts or none, to tables of the same stack or book.

        Raises `ConditionFailed` with the names of those refused, or `WriteConflict`.
        """

    @abstractmethod
    def delete(self, pk: str, sk: str) -> None:
        """Removes an item, if it is there."""

    @abstractmethod
    def _read(self, selection: Selection, after: Cursor | None, limit: int | None) -> Page:
        """Reads once. The page may be short or empty without being the last."""

    def query(
        self, pk: str, prefix: str = "", *, by_second_key: bool = False, may_lag: bool = False
    ) -> Iterator[Item]:
        """Gives every item of a selection in order, holding only some at a time."""
        return self._items(Selection(pk, prefix, by_second_key, may_lag=may_lag), None, None)

    def in_small_pages(self, selection: Selection, after: Cursor | None = None) -> Iterator[Item]:
        """Gives the items as `query` does, but holds so few that many selections can be merged."""
        return self._items(selection, after, SMALL_PAGE)

    def page(self, selection: Selection, size: int, after: Cursor | None = None) -> Page:
        """Gives the next `size` items of a selection, or as many as are left."""
        items = list(islice(self._items(selection, after, size + 1), size + 1))
        return Page(items[:size], cursor_of(items[size - 1], selection) if len(items) > size else None)

    def put_if_new(self, item: Item) -> Item | None:
        """Writes an item unless its key is taken, and then gives the item that holds the key."""
        try:
            self.write(item=Put(self, item))
        except ConditionFailed as failed:
            return failed.holders["item"]
        return None

    def put_if_newer(self, item: Item) -> bool:
        """Writes an item unless its key is held by one whose `rank` is as high. Tells whether it did."""
        try:
            self.write(item=Put(self, item, "if_newer"))
        except ConditionFailed:
            return False
        return True

    def put_all(self, items: Sequence[Item]) -> None:
        """Writes items under distinct keys, whatever holds them. If it fails, some may be written."""
        self.write(**{str(at): Put(self, item, "always") for at, item in enumerate(items)})

    def side_by_side(self, work: Callable[[Given], Made], each: Sequence[Given]) -> list[Made]:
        """Does some work on the tables for each of those, several at once where that is quicker."""
        return list(map(work, each))

    def together(self) -> AbstractContextManager[None]:
        """Lets the writes within share one commit, where that is quicker. Each can still be refused alone."""
        return nullcontext()

    def _items(self, selection: Selection, after: Cursor | None, limit: int | None) -> Iterator[Item]:
        while True:
            items, after = self._read(selection, after, limit)
            yield from items
            if after is None:
                return


def cursor_of(item: Item, selection: Selection) -> Cursor:
    return tuple(item[name] for name in selection.key_names)


def revision_key(prefix: object, revision: int) -> str:
    """Makes a sort key under which revisions are in order."""
    return f"{prefix}#{revision:07}"


def instant_text(instant: datetime) -> str:
    """Writes UTC at a fixed width, so that texts sort in time order."""
    return instant.astimezone(UTC).isoformat(timespec="microseconds")


def in_format(item: Item, latest: int) -> Item:
    """Gives the item back, unless its format is later than this release knows."""
    if not 1 <= item["format"] <= latest:
        raise UnknownFormat(
            message(
                "a stored item has format {found}; this release reads {latest}",
                found=item["format"],
                latest=latest,
            )
        )
    return item
