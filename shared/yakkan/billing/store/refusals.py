"""Jobs that were sent straight to the queue and not billed. They have no run to be recorded in."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple
from zlib import crc32

from yakkan.billing.runs import Result
from yakkan.billing.store.runs import FORMAT, result_of
from yakkan.billing.use_cases.bill import refused
from yakkan.core.problems import Problem
from yakkan.platform.storage.packing import pack, unpack
from yakkan.platform.storage.port import Table, instant_text

SHARDS = 32
REJECTIONS_KEPT = timedelta(days=90)


class Refusal(NamedTuple):
    """`body` is kept for a job that waits for a rate, so that it can be sent again."""

    message_id: str
    asked_at: datetime
    result: Result
    body: str | None


class Refusals:
    def __init__(self, table: Table) -> None:
        self._table = table

    def record(self, message_id: str, asked_at: datetime, result: Result, body: str) -> None:
        try:
            packed = pack(body) if result.outcome == "waiting" else None
        except Problem as problem:
            packed, result = None, refused(result._asdict(), problem)
        self._table.put_if_new(
            {
                "pk": _partition(message_id),
                "sk": message_id,
                "format": FORMAT,
                "asked_at": instant_text(asked_at),
                "packed": packed,
                "expires": None if packed else int((asked_at + REJECTIONS_KEPT).timestamp()),
                **result._asdict(),
            }
        )

    def all(self) -> Iterator[Refusal]:
        for shard in range(SHARDS):
            for item in self._table.query(f"#refused#{shard}"):
                result, body = result_of(item), unpack(item["packed"]) if "packed" in item else None
                yield Refusal(item["sk"], datetime.fromisoformat(item["asked_at"]), result, body)

    def forget(self, message_id: str) -> None:
        self._table.delete(_partition(message_id), message_id)


def _partition(message_id: str) -> str:
    return f"#refused#{crc32(message_id.encode()) % SHARDS}"
