"""The inputs of unit prices. A kind is a partition, sorted by subject, months and revision."""

from collections.abc import Sequence
from datetime import datetime

from yakkan.core.calendar import Month
from yakkan.core.exact import read_number
from yakkan.platform.json_text import read_json, write_json
from yakkan.platform.storage.port import Item, Table, in_format, instant_text, revision_key
from yakkan.rates.inputs import Input, InputKey, Kind
from yakkan.rates.workspace import InputRevision

FORMAT = 1


class StoredInputs:
    """An `InputStore` in a table."""

    def __init__(self, table: Table) -> None:
        self._table = table

    def entries(self, kind: Kind) -> Sequence[InputRevision]:
        return [from_item(item) for item in self._table.query(kind)]

    def add(self, entry: InputRevision) -> InputRevision | None:
        holder = self._table.put_if_new(to_item(entry))
        return None if holder is None else from_item(holder)


def to_item(entry: InputRevision) -> Item:
    given = entry.input
    kind, subject, first, last = given.key
    return {
        "pk": kind,
        "sk": revision_key(f"{subject}#{first}#{last}", given.revision),
        "format": FORMAT,
        "figures": write_json(given.figure_texts()),
        "origin": given.origin,
        "programme": given.programme,
        "confirmed": given.confirmed,
        "bundled": given.bundled or None,
        "state": entry.state,
        "given_at": instant_text(entry.at),
        "signed_by": entry.signed_by,
        "reason": entry.reason,
    }


def from_item(item: Item) -> InputRevision:
    subject, first, last, revision = in_format(item, FORMAT)["sk"].split("#")
    given = Input(
        InputKey(item["pk"], subject, Month(first), Month(last)),
        {name: read_number(text) for name, text in read_json(item["figures"]).items()},
        item["origin"],
        item.get("programme"),
        item["confirmed"],
        int(revision),
        item.get("bundled", False),
    )
    at = datetime.fromisoformat(item["given_at"])
    return InputRevision(given, item["state"], at, item.get("signed_by"), item.get("reason"))
