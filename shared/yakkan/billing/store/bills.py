"""Bills. A supply point is a partition, with a history entry and a bill under each number."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import NamedTuple

from pydantic_core import from_json

from yakkan.billing.history import HistoryEntry, JobSource, StoredBill
from yakkan.billing.ports import Appended, BillStore
from yakkan.billing.result import JobResult
from yakkan.billing.runs import RowAttempt
from yakkan.billing.store.runs import result_item
from yakkan.core.calendar import Month, Span
from yakkan.platform.json_text import write_json
from yakkan.platform.storage.packing import pack, unpack
from yakkan.platform.storage.port import (
    ConditionFailed,
    Item,
    Put,
    Table,
    WriteConflict,
    in_format,
    instant_text,
)

FORMAT = 1
ENTRY, BILL = "entry#", "bill#"


class Bills:
    """A `BillStore` on a table. `runs` is needed only to append the bill of a run's row."""

    def __init__(self, table: Table, runs: Table | None = None) -> None:
        self._table = table
        self._runs = runs

    def entries(self, supply_point: str) -> Sequence[HistoryEntry]:
        return [_entry(item) for item in self._table.query(supply_point, ENTRY)]

    def bills(self, keys: Iterable[tuple[str, int]]) -> dict[tuple[str, int], StoredBill]:
        items = self._table.get_many((point, f"{BILL}{number:07}") for point, number in set(keys))
        return {(bill.supply_point, bill.entry.number): bill for bill in map(_bill, items)}

    def of_supply_point(self, supply_point: str) -> list[StoredBill]:
        """Gives every revision of every bill, in the order stored."""
        return [_bill(item) for item in self._table.query(supply_point, BILL)]

    def append(self, bill: StoredBill, row: tuple[RowAttempt, JobResult] | None) -> Appended:
        entry = _entry_item(bill.supply_point, bill.entry)
        whole = entry | {
            "sk": f"{BILL}{bill.entry.number:07}",
            "billed_at": instant_text(bill.billed_at),
            "packed": pack({"job": bill.job, "bill": bill.bill, "invoice": bill.invoice}),
        }
        puts = {"entry": Put(self._table, entry), "bill": Put(self._table, whole)}
        if row and self._runs:
            puts["row"] = Put(self._runs, result_item(*row), "if_newer")
        try:
            self._table.write(**puts)
        except ConditionFailed as failed:
            return Appended.ROW_SETTLED if failed.names == {"row"} else Appended.HISTORY_MOVED
        except WriteConflict:
            return Appended.HISTORY_MOVED
        return Appended.STORED


class DryRunBillStore(NamedTuple):
    """A `BillStore` that reads the real bills, and writes only to a scratch store."""

    real: BillStore
    scratch: BillStore

    def entries(self, supply_point: str) -> Sequence[HistoryEntry]:
        own = self.scratch.entries(supply_point)
        return [*self.real.entries(supply_point)[: own[0].number - 1 if own else None], *own]

    def bills(self, keys: Iterable[tuple[str, int]]) -> dict[tuple[str, int], StoredBill]:
        wanted = set(keys)
        own = self.scratch.bills(wanted)
        return self.real.bills(wanted - own.keys()) | own

    def append(self, bill: StoredBill, row: tuple[RowAttempt, JobResult] | None) -> Appended:
        return self.scratch.append(bill, row)


def _entry_item(supply_point: str, entry: HistoryEntry) -> Item:
    return {
        "pk": supply_point,
        "sk": f"{ENTRY}{entry.number:07}",
        "format": FORMAT,
        "number": entry.number,
        "start": entry.days.start.isoformat(),
        "end": entry.days.end.isoformat(),
        "month": str(entry.month),
        "revision": entry.revision,
        "replaces": entry.replaces,
        "content": entry.content,
        "figures": entry.figures,
        "customer": entry.customer,
        "correction": entry.correction,
        "amounts": write_json(entry.amounts),
        "carried": write_json(entry.carried) if entry.carried else None,
        "asked_at": instant_text(entry.source.asked_at),
        "run": entry.source.run,
        "row": entry.source.row,
    }


def _entry(item: Item) -> HistoryEntry:
    in_format(item, FORMAT)
    return HistoryEntry(
        number=item["number"],
        days=Span(date.fromisoformat(item["start"]), date.fromisoformat(item["end"])),
        month=Month(item["month"]),
        revision=item["revision"],
        replaces=item.get("replaces"),
        content=item["content"],
        figures=item["figures"],
        customer=item["customer"],
        correction=item.get("correction"),
        amounts=from_json(item["amounts"]),
        carried=tuple(from_json(item["carried"])) if "carried" in item else (),
        source=JobSource(datetime.fromisoformat(item["asked_at"]), item.get("run"), item.get("row")),
    )


def _bill(item: Item) -> StoredBill:
    beside = {"supply_point": item["pk"], "entry": _entry(item), "billed_at": item["billed_at"]}
    return StoredBill.model_validate(unpack(item["packed"]) | beside)
