"""Runs the real handlers in this process, and counts what they ask of the local stack's services."""

import io
import os
import runpy
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cache
from itertools import count
from typing import Any
from unittest.mock import patch

from infra.local import ROOT, LocalStackError
from infra.local.stack import LocalStack
from infra.soak.customers import job, misbilled
from yakkan.billing.files.run_file import temporary_run_file
from yakkan.billing.runs import NO_OPTIONS, Run
from yakkan.billing.store.run_queue import shard_message
from yakkan.billing.store.stack_queue import bucket_of
from yakkan.platform import aws
from yakkan.platform.telemetry import logger

_TABLES = ("Customers", "Terms", "Rates", "Bills", "Runs")
_first_customers = count(10**12, 10**6)


@dataclass
class Work:
    requests: Counter[str] = field(default_factory=Counter)  # DynamoDB's, by operation.
    objects: Counter[str] = field(default_factory=Counter)  # S3's requests.
    write_units: int = 0
    read_units: float = 0
    bytes_written: int = 0  # To tables.
    bytes_put: int = 0  # In the bucket.
    cpu_seconds: float = 0

    def note_request(self, params: dict[str, Any], model: Any, context: dict[str, Any], **_: Any) -> None:
        context["asked"] = params
        if model.service_model.service_name == "s3":
            self.objects[model.name] += 1
            self.bytes_put += len(params.get("Body", b""))
            return
        self.requests[model.name] += 1
        for item, times in _written(model.name, params):
            self.write_units += times * _units(_size(item), 1024) + ("pk2" in item)
            self.bytes_written += _size(item) + 100  # DynamoDB charges so much more for storing an item.

    def note_answer(self, parsed: dict[str, Any], model: Any, context: dict[str, Any], **_: Any) -> None:
        asked = context["asked"]
        if model.name == "Query":
            self.read_units += _units(sum(map(_size, parsed["Items"])), 4096) / (
                1 if asked.get("ConsistentRead") else 2
            )
        elif model.name == "BatchGetItem":  # A key that is not there costs a unit too.
            [(table, wanted)] = asked["RequestItems"].items()
            found = parsed["Responses"].get(table, ())
            self.read_units += len(wanted["Keys"]) + sum(_units(_size(each), 4096) - 1 for each in found)


def _written(operation: str, params: dict[str, Any]) -> list[tuple[dict[str, Any], int]]:
    """Gives each item, and how many times it is charged."""
    if operation == "TransactWriteItems":
        return [(each["Put"]["Item"], 2) for each in params["TransactItems"]]
    if operation == "BatchWriteItem":
        return [(e["PutRequest"]["Item"], 1) for items in params["RequestItems"].values() for e in items]
    return [(params["Item"], 1)] if operation == "PutItem" else []


def _size(item: dict[str, dict[str, Any]]) -> int:
    values = [value for typed in item.values() for value in typed.values()]
    return sum(len(each if isinstance(each, bytes) else str(each).encode()) for each in (*item, *values))


def _units(size: int, unit: int) -> int:
    return max(-(-size // unit), 1)


@contextmanager
def counted(local: LocalStack, function: str) -> Iterator[tuple[Work, Callable[[Iterable[str]], None]]]:
    """Starts a function cold. Gives its work so far, less its log lines, and a way to hand it messages."""
    work, stack, notes = Work(), local.stack, []
    settings = {f"{name.upper()}_TABLE": stack.output(f"{name}Table") for name in _TABLES}
    settings |= {f"{name.upper()}_QUEUE": stack.output(f"{name}Queue") for name in ("Billing", "Dispatch")}

    @cache
    def client(service: str) -> Any:
        made = stack.session.client(service)  # type: ignore[call-overload]
        made.meta.events.register("provide-client-params", work.note_request)
        # Weighing the answers is put off, so as not to count as the function's time.
        made.meta.events.register("after-call", lambda **given: notes.append(given))
        return made

    def handle(bodies: Iterable[str]) -> None:
        for body in bodies:
            with redirect_stdout(io.StringIO()):
                began = time.process_time()
                answer = handler({"Records": [{"messageId": "counted", "body": body}]}, None)
                work.cpu_seconds += time.process_time() - began
            if answer["batchItemFailures"]:
                raise LocalStackError(f"the function {function} met a fault")
            while notes:
                work.note_answer(**notes.pop())

    with (
        patch.dict(os.environ, settings, STACK_NAME=stack.name, RUNS_BUCKET=stack.output("RunsBucket")),
        patch.object(aws, "client", client),
        patch.object(logger, "info"),
    ):
        client("s3")
        handler = runpy.run_path(str(ROOT / f"functions/{function}/handler.py"))["handler"]
        yield work, handle


def count_requests(local: LocalStack, bills: int = 100) -> Work:
    """For that many rows of a file, from one worker's cold start and with its tariff reads."""
    first, now = next(_first_customers), datetime.now(UTC)
    with temporary_run_file() as file, counted(local, "billing") as (work, handle):
        file.write([(at, job(first + at), None) for at in range(bills)], NO_OPTIONS)
        file.move_to(bucket_of(local.stack))
        run = Run(Run.begin("", bills, now).id, "", bills, now, (now,), folder=file.folder)
        handle(shard_message(run, each) for each in file.shards)
    if misbilled(local, range(first, first + bills)):
        raise LocalStackError("the worker did not store the bills whose requests were counted")
    return work
