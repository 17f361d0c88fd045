"""How a run travels in a stack: its file in S3, an order to the dispatcher, and its rows on the queue."""

from collections.abc import Iterator
from typing import IO, Annotated, Any, Literal, NamedTuple

from botocore.exceptions import ClientError
from pydantic import AwareDatetime, Field, StringConstraints

from yakkan.billing.job import JOB_FORMAT, Format
from yakkan.billing.runs import Run, RunStore
from yakkan.billing.store.refusals import Refusals
from yakkan.core.fields import Count, Model
from yakkan.core.problems import Problem, ProblemCode
from yakkan.platform.json_text import write_json
from yakkan.platform.sqs import MAX_BATCH_MESSAGES, send_all
from yakkan.platform.stack import Stack
from yakkan.platform.storage.port import instant_text

ASKED_AT = "asked_at"
_CHUNK_BYTES = 1 << 18

RunId = Annotated[str, StringConstraints(pattern=r"^[0-9]{8}-[0-9]{6}-[0-9a-f]{6}$")]
_Counted = Annotated[int, Field(ge=0, lt=10**10)]


class Order(Model):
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
    format: Format
    run: RunId
    position: _Counted
    pins: tuple[AwareDatetime, ...] = Field(min_length=1)
    line: _Line


def file_key(run: Run) -> str:
    return f"runs/{run.id}.jsonl"


def order(sqs: Any, queue_url: str, run_id: str, attempt: int) -> None:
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


def submit(stack: Stack, runs: RunStore, run: Run, file: IO[bytes]) -> None:
    """The file goes first, so a run that is on record can always be driven again."""
    stack.client("s3").upload_fileobj(file, stack.output("RunsBucket"), file_key(run))
    runs.save(run)
    order(stack.client("sqs"), stack.output("DispatchQueue"), run.id, 1)


def redrive_run(stack: Stack, run: Run) -> int:
    """Has the rows that are not settled sent again. Returns the number of that attempt."""
    try:
        stack.client("s3").head_object(Bucket=stack.output("RunsBucket"), Key=file_key(run))
    except ClientError as error:
        if error.response["Error"]["Code"] != "404":
            raise
        raise Problem("not_found", f"the file of run {run.id} is no longer kept; submit it again") from None
    order(stack.client("sqs"), stack.output("DispatchQueue"), run.id, len(run.pins) + 1)
    return len(run.pins) + 1


def redrive_dead_letters(stack: Stack, queue: Literal["Billing", "Dispatch"]) -> int:
    """Each is sent before it is deleted: an interruption repeats a job, and loses none."""
    sqs, dead, moved = stack.client("sqs"), stack.output(f"{queue}DeadLetters"), 0
    while letters := sqs.receive_message(
        QueueUrl=dead,
        MaxNumberOfMessages=MAX_BATCH_MESSAGES,
        WaitTimeSeconds=1,
        MessageSystemAttributeNames=["SentTimestamp"],
        MessageAttributeNames=[ASKED_AT],
    ).get("Messages"):
        for letter in letters:
            earlier = letter.get("MessageAttributes", {}).get(ASKED_AT, {}).get("StringValue")
            _send_again(stack, queue, letter["Body"], earlier or letter["Attributes"]["SentTimestamp"])
            sqs.delete_message(QueueUrl=dead, ReceiptHandle=letter["ReceiptHandle"])
        moved += len(letters)
    return moved


def redrive_waiting_jobs(stack: Stack) -> int:
    """Those sent straight to the queue. One that has to wait once more is not sent twice."""
    refusals, moved = Refusals(stack.table("RunsTable")), 0
    waiting = {each.message_id for each in refusals.all() if each.body}
    for each in refusals.all():
        if each.body and each.message_id in waiting:
            _send_again(stack, "Billing", each.body, str(int(each.asked_at.timestamp() * 1000)))
            refusals.forget(each.message_id)
            moved += 1
    return moved


def _send_again(stack: Stack, queue: str, body: str, asked_at_ms: str) -> None:
    """It keeps the time it was first sent, so an old correction cannot replace a newer one."""
    stack.client("sqs").send_message(
        QueueUrl=stack.output(f"{queue}Queue"),
        MessageBody=body,
        MessageAttributes={ASKED_AT: {"DataType": "Number", "StringValue": asked_at_ms}},
    )
