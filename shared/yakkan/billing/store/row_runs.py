"""Runs of earlier releases, which travel as one file in the bucket, and a message for each supply point.

No new run takes this form. One that was under way at an upgrade, or that waits for a rate, still ends.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Annotated, Any, NamedTuple

from pydantic import Field, NonNegativeInt

from yakkan.billing.ports import BillingStores
from yakkan.billing.result import JobResult
from yakkan.billing.runs import RowGroup, Run, RunOptions
from yakkan.billing.store.run_queue import OfRun
from yakkan.billing.store.runs import BLOCK_ROWS, Runs
from yakkan.billing.use_cases.bill import GroupBilling
from yakkan.core.codec import Codec
from yakkan.core.fields import Model, parse
from yakkan.core.formats import FirstFormat, check_format
from yakkan.core.problems import ProblemCode
from yakkan.platform.json_text import write_json
from yakkan.platform.shelves import BucketShelf
from yakkan.platform.storage.port import instant_text
from yakkan.rates.tariff import Tariff

FORMAT = 2
MAX_CARRIED_BYTES = 1_010_000  # SQS carries 1 MiB. A worker fetches a longer line from the bucket.
_CHUNK_BYTES = 1 << 18

_Format = Annotated[int, Codec(partial(check_format, latest=FORMAT), int, {"type": "integer"})]
_Counted = Annotated[int, Field(ge=0, lt=10**10)]


class _Refusal(Model):
    code: ProblemCode
    detail: str


class _Row(Model):
    row: _Counted
    job: Any
    refusal: _Refusal | None = None

    def at(self, position: int) -> dict[str, Any]:
        refusal = self.refusal and dict(self.refusal)
        return {"position": position, "row": self.row, "job": self.job, "refusal": refusal}


class _Line(_Row):
    format: FirstFormat


class _PlacedRow(_Row):
    position: _Counted


class _Group(Model):
    format: _Format
    options: RunOptions
    rows: tuple[_PlacedRow, ...] = Field(min_length=1)


class RowMessage(OfRun):
    """A message that carries a line of a run's file that is one row."""

    format: FirstFormat
    position: _Counted
    line: _Line


class GroupMessage(OfRun):
    """A message that carries a line that is a group, or else its first and last byte in the run's file."""

    format: _Format
    group: _Group | tuple[NonNegativeInt, NonNegativeInt]


class _FileLine(NamedTuple):
    offset: int
    text: bytes
    positions: Sequence[int]


def bill_row_message(
    sent: RowMessage | GroupMessage,
    bucket: Callable[[], BucketShelf],
    tariff: Tariff,
    stores: BillingStores,
    now: datetime,
) -> list[JobResult]:
    """Bills a message's rows, and records the result of each."""
    runs, group = stores.runs, _group_in(sent, bucket)
    assert isinstance(runs, Runs), "only stored runs have rows of their own"
    settled = {e["position"] for e in group.lines if runs.is_row_settled(sent.run, e["position"])}
    results = GroupBilling(group, sent.run, sent.pins, tariff).bill(stores, now, settled)
    for at, result in results:
        runs.record_row(at, result)
    return [result for _, result in results]


def _group_in(sent: RowMessage | GroupMessage, bucket: Callable[[], BucketShelf]) -> RowGroup:
    if isinstance(sent, RowMessage):
        return RowGroup([sent.line.at(sent.position)])
    group = sent.group
    if isinstance(group, tuple):
        s3, name = bucket()
        found = s3.get_object(Bucket=name, Key=file_key(sent.run), Range=f"bytes={group[0]}-{group[1]}")
        group = parse(_Group, json.loads(found["Body"].read()))
    return RowGroup([each.at(each.position) for each in group.rows], group.options)


def file_key(run_id: str) -> str:
    return f"runs/{run_id}.jsonl"


def row_messages(run: Run, runs: Runs, s3: Any, bucket: str) -> Iterator[tuple[list[str], Run]]:
    """Gives the messages that are still to be sent, a block at a time, with how far the run then is."""
    if run.sent == run.rows:
        return
    head = f'"run":"{run.id}","pins":{write_json([instant_text(pin) for pin in run.pins])}'
    found = s3.get_object(Bucket=bucket, Key=file_key(run.id), Range=f"bytes={run.offset}-")
    offset, sent, bodies = run.offset, run.sent, []
    for text in found["Body"].iter_lines(_CHUNK_BYTES, keepends=True):
        positions = [each["position"] for each in json.loads(text)["rows"]] if _is_group(text) else [sent]
        if len(run.pins) == 1 or not all(runs.is_row_settled(run.id, each) for each in positions):
            bodies.append(_body(head, _FileLine(offset, text, positions)))
        offset, sent = offset + len(text), sent + len(positions)
        if sent - run.sent >= BLOCK_ROWS or sent == run.rows:
            run = replace(run, sent=sent, offset=offset)
            yield bodies, run
            bodies = []


def _is_group(line: bytes) -> bool:
    return line.startswith(b'{"format":2,')


def _body(head: str, group: _FileLine) -> str:
    offset, line, positions = group
    if not _is_group(line):
        return f'{{"format":1,{head},"position":{positions[0]},"line":{line.decode()}}}'
    carried = line.decode() if len(line) <= MAX_CARRIED_BYTES else f"[{offset},{offset + len(line) - 1}]"
    return f'{{"format":{FORMAT},{head},"group":{carried}}}'
