"""How a run travels in a stack: its file in S3, an order to the dispatcher, and its rows on the queue."""

import json
from collections.abc import Callable, Iterator
from functools import partial
from typing import Annotated, Any, NamedTuple

from pydantic import AwareDatetime, Field, NonNegativeInt, StringConstraints

from yakkan.billing.files.run_file import GROUP_START
from yakkan.billing.job import JOB_FORMAT, Format
from yakkan.billing.request import CancelRequest
from yakkan.billing.runs import RowGroup, Run, RunOptions
from yakkan.billing.use_cases.dispatch import QueuedGroup
from yakkan.core.codec import Codec
from yakkan.core.fields import Count, Model, parse
from yakkan.core.formats import FirstFormat, check_format
from yakkan.core.problems import ProblemCode
from yakkan.platform.json_text import write_json
from yakkan.platform.sqs import send_all
from yakkan.platform.storage.port import instant_text

FORMAT = 2
MAX_CARRIED_BYTES = 1_010_000  # SQS carries 1 MiB. A worker fetches a longer line from the bucket.
ASKED_AT = "asked_at"
_CHUNK_BYTES = 1 << 18

RunId = Annotated[str, StringConstraints(pattern=r"^[0-9]{8}-[0-9]{6}-[0-9a-f]{6}$")]
_Format = Annotated[int, Codec(partial(check_format, latest=FORMAT), int, {"type": "integer"})]
_Counted = Annotated[int, Field(ge=0, lt=10**10)]


class Order(Model):
    """A message that asks the dispatcher for one attempt at a run."""

    format: Format
    run: RunId
    attempt: Count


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


class _OfRun(Model):
    run: RunId
    pins: tuple[AwareDatetime, ...] = Field(min_length=1)


class RowMessage(_OfRun):
    """A message that carries a line of a run's file that is one row."""

    format: FirstFormat
    position: _Counted
    line: _Line


class GroupMessage(_OfRun):
    """A message that carries a line that is a group, or else its first and last byte in the run's file."""

    format: _Format
    group: _Group | tuple[NonNegativeInt, NonNegativeInt]


class CancelMessage(Model):
    """A message that asks a worker to cancel a bill."""

    format: _Format
    cancel: CancelRequest


def read_message(document: object) -> RowMessage | GroupMessage | CancelMessage | None:
    """Reads one of our own messages, or gives None for what can only be a job. Raises `Problem`."""
    fields = document if isinstance(document, dict) else {}
    if "line" in fields:
        return parse(RowMessage, fields)
    if "group" in fields:
        return parse(GroupMessage, fields)
    return parse(CancelMessage, fields) if "cancel" in fields else None


def group_in(sent: RowMessage | GroupMessage, read_object: Callable[[str, str], bytes]) -> RowGroup:
    """Gives a message's rows. `read_object` gives a range of an object in the bucket of runs."""
    if isinstance(sent, RowMessage):
        return RowGroup([sent.line.at(sent.position)])
    group = sent.group
    if isinstance(group, tuple):
        line = read_object(file_key(sent.run), f"bytes={group[0]}-{group[1]}")
        group = parse(_Group, json.loads(line))
    return RowGroup([each.at(each.position) for each in group.rows], group.options)


def cancel_message(request: CancelRequest) -> str:
    """Writes a `CancelMessage`."""
    return write_json({"format": FORMAT, "cancel": request})


def file_key(run_id: str) -> str:
    return f"runs/{run_id}.jsonl"


def order(sqs: Any, queue_url: str, run_id: str, attempt: int) -> None:
    """Sends an `Order`."""
    send_all(sqs, queue_url, [write_json({"format": JOB_FORMAT, "run": run_id, "attempt": attempt})])


class SqsRowQueue(NamedTuple):
    """A `RowQueue` from the bucket to the billing queue."""

    s3: Any
    bucket: str
    sqs: Any
    queue_url: str

    def groups(self, run: Run) -> Iterator[QueuedGroup]:
        found = self.s3.get_object(Bucket=self.bucket, Key=file_key(run.id), Range=f"bytes={run.offset}-")
        offset, sent = run.offset, run.sent
        try:
            for line in found["Body"].iter_lines(_CHUNK_BYTES, keepends=True):
                positions = (
                    [each["position"] for each in json.loads(line)["rows"]] if _is_group(line) else [sent]
                )
                yield QueuedGroup(offset, line, positions)
                offset, sent = offset + len(line), sent + len(positions)
        finally:
            found["Body"].close()

    def send(self, run: Run, groups: Iterator[QueuedGroup]) -> None:
        head = f'"run":"{run.id}","pins":{write_json([instant_text(pin) for pin in run.pins])}'
        send_all(self.sqs, self.queue_url, (_body(head, each) for each in groups))


def _is_group(line: bytes) -> bool:
    return line.startswith(GROUP_START.encode())


def _body(head: str, group: QueuedGroup) -> str:
    offset, line, positions = group
    if not _is_group(line):
        return f'{{"format":1,{head},"position":{positions[0]},"line":{line.decode()}}}'
    carried = line.decode() if len(line) <= MAX_CARRIED_BYTES else f"[{offset},{offset + len(line) - 1}]"
    return f'{{"format":{FORMAT},{head},"group":{carried}}}'
