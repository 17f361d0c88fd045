"""Counts the DynamoDB requests that the billing worker makes."""

import io
import os
import runpy
import time
from collections import Counter
from contextlib import redirect_stdout
from datetime import UTC, datetime
from itertools import count
from typing import Any, NamedTuple
from unittest.mock import patch

from infra.local import ROOT, LocalStackError
from infra.local.stack import LocalStack
from infra.soak.customers import job, misbilled
from yakkan.billing.runs import Run
from yakkan.platform import aws
from yakkan.platform.json_text import write_json
from yakkan.platform.telemetry import logger

_BATCH = 10
_TABLES = ("Customers", "Terms", "Rates", "Bills", "Runs")
_first_customers = count(10**12, 10**6)


class Work(NamedTuple):
    requests: Counter[str]  # by operation
    write_units: int
    cpu_seconds: float


def _write_units(item: dict[str, dict[str, Any]]) -> int:
    """Two for each KB, in a transaction."""
    values = [value for typed in item.values() for value in typed.values()]
    size = sum(len(each if isinstance(each, bytes) else str(each).encode()) for each in (*item, *values))
    return 2 * -(-size // 1024)


def count_requests(local: LocalStack, bills: int = 100) -> Work:
    """For that many rows of a run, from one worker's cold start and with its tariff reads."""
    first, now = next(_first_customers), datetime.now(UTC)
    head = {"format": 1, "run": Run.begin("", bills, now).id, "pins": [now.isoformat()]}
    records = [
        {
            "messageId": str(at),
            "body": write_json(
                head | {"position": at, "line": {"format": 1, "row": at, "job": job(first + at)}}
            ),
        }
        for at in range(bills)
    ]
    tables = {f"{name.upper()}_TABLE": local.stack.output(f"{name}Table") for name in _TABLES}
    requests: Counter[str] = Counter()

    def note(event_name: str, **_: Any) -> None:
        requests[event_name.rpartition(".")[2]] += 1

    written: list[int] = []

    def weigh(params: dict[str, Any], **_: Any) -> None:
        written.extend(_write_units(each["Put"]["Item"]) for each in params["TransactItems"])

    client = local.stack.session.client("dynamodb")
    client.meta.events.register("before-send", note)
    client.meta.events.register("provide-client-params.dynamodb.TransactWriteItems", weigh)
    with (
        patch.dict(os.environ, tables, STACK_NAME=local.stack.name),
        patch.object(aws, "client", lambda _: client),
        patch.object(logger, "info"),
        redirect_stdout(io.StringIO()),
    ):
        handler = runpy.run_path(str(ROOT / "functions/billing/handler.py"))["handler"]
        began = time.process_time()
        for start in range(0, bills, _BATCH):
            handler({"Records": records[start : start + _BATCH]}, None)
        seconds = time.process_time() - began
    if misbilled(local, range(first, first + bills)):
        raise LocalStackError("the worker did not store the bills whose requests were counted")
    return Work(requests, sum(written), seconds)
