"""How a run travels in a stack: its file in S3, an order to the dispatcher, and its rows on the queue."""

from collections.abc import Iterator
from typing import Annotated, Any, NamedTuple

from pydantic import AwareDatetime, Field, StringConstraints

from yakkan.billing.job import JOB_FORMAT, Format
from yakkan.billing.runs import Run
from yakkan.core.fields import Count, Model
from yakkan.core.problems import ProblemCode
from yakkan.platform.json_text import write_json
from yakkan.platform.sqs import send_all
from yakkan.platform.storage.port import instant_text

ASKED_AT = "asked_at"
_CHUNK_BYTES = 1 << 18

RunId = Annotated[str, StringConstraints(pattern=r"^[0-9]{8}-[0-9]{6}-[0-9a-f]{6}$")]
_Counted = Annotated[int, Field(ge=0, lt=10**10)]


class Order(Model):
    """A message that asks the dispatcher for one attempt at a run."""

    format: Format
    run: RunId
    attempt: Count


class _Refusal(Model):
    code: ProblemCode
    detail: str


class _Line(Model):
    format: Format
    row: _Counted
    job: Any
    refusal: _Refusal | None = None


class RowMessage(Model):
    """A message that carries one line of a run's file to a worker."""

    format: Format
    run: RunId
    position: _Counted
    pins: tuple[AwareDatetime, ...] = Field(min_length=1)
    line: _Line


def file_key(run: Run) -> str:
    return f"runs/{run.id}.jsonl"


def order(sqs: Any, queue_url: str, run_id: str, attempt: int) -> None:
    """Sends an `Order`."""
    send_all(sqs, queue_url, [write_json({"format": JOB_FORMAT, "run": run_id, "attempt": attempt})])


class SqsRowQueue(NamedTuple):
    """A `RowQueue` from the bucket to the billing queue."""

    s3: Any
    bucket: str
    sqs: Any
    queue_url: str

    def lines(self, run: Run) -> Iterator[bytes]:
        found = self.s3.get_object(Bucket=self.bucket, Key=file_key(run), Range=f"bytes={run.offset}-")
        try:
            yield from found["Body"].iter_lines(_CHUNK_BYTES, keepends=True)
        finally:
            found["Body"].close()

    def send(self, run: Run, rows: Iterator[tuple[int, bytes]]) -> None:
        pins = [instant_text(pin) for pin in run.pins]
        head = write_json({"format": JOB_FORMAT, "run": run.id, "pins": pins}).removesuffix("}")
        bodies = (f'{head},"position":{position},"line":{line.decode()}}}' for position, line in rows)
        send_all(self.sqs, self.queue_url, bodies)
