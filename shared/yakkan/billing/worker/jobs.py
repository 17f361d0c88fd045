"""Billing jobs from SQS. A refusal is recorded. A job that meets a fault goes back to the queue alone."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any

from aws_lambda_powertools.utilities.batch import BatchProcessor, EventType, process_partial_response
from aws_lambda_powertools.utilities.batch.types import PartialItemFailureResponse
from aws_lambda_powertools.utilities.data_classes.sqs_event import SQSRecord
from aws_lambda_powertools.utilities.typing import LambdaContext

from yakkan.billing.history import JobSource
from yakkan.billing.pins import pinned
from yakkan.billing.ports import BillingStores
from yakkan.billing.result import JobResult
from yakkan.billing.runs import RowAttempt
from yakkan.billing.store.refusals import Refusals
from yakkan.billing.store.run_queue import ASKED_AT, RowMessage
from yakkan.billing.use_cases.bill import bill_job, bill_row, refused
from yakkan.core.fields import parse
from yakkan.core.problems import Problem
from yakkan.platform.json_text import read_json
from yakkan.platform.telemetry import log_fault, logger, publish_counts
from yakkan.rates.tariff import Tariff

METRICS = {
    "billed": "JobsBilled",
    "already_billed": "JobsAlreadyBilled",
    "rejected": "JobsRejected",
    "waiting": "JobsWaiting",
    "fault": "JobFaults",
}
PINS_CACHED = 64


class JobHandler:
    """Handles a batch of jobs and rows. `tariff_at` gives the terms and rates as of an instant."""

    def __init__(
        self,
        tariff: Tariff,
        tariff_at: Callable[[datetime], Tariff],
        stores: BillingStores,
        refusals: Refusals,
    ) -> None:
        self._tariff = tariff
        # A run's rows share their pins, so a worker reads each pinned tariff once, not once a bill.
        self._tariff_at = lru_cache(PINS_CACHED)(tariff_at)
        self._looked_afresh = datetime.min.replace(tzinfo=UTC)
        self._stores = stores
        self._refusals = refusals
        self._processor = BatchProcessor(EventType.SQS, raise_on_entire_batch_failure=False)
        self._outcomes: Counter[str] = Counter()

    def __call__(self, event: dict[str, Any], context: LambdaContext) -> PartialItemFailureResponse:
        self._outcomes.clear()
        response = process_partial_response(event, self._handle, self._processor, context)
        publish_counts({name: self._outcomes[outcome] for outcome, name in METRICS.items()})
        return response

    def _handle(self, record: SQSRecord) -> None:
        logger.set_correlation_id(record.message_id)
        try:
            result = self._bill(record, datetime.now(UTC))
        except Exception as error:
            self._outcomes["fault"] += 1
            log_fault(error)
            raise
        self._outcomes[result.outcome] += 1
        if result.code:
            logger.warning("refused", code=result.code)
        else:
            logger.info(result.outcome)

    def _bill(self, record: SQSRecord, now: datetime) -> JobResult:
        sent = _instant(record.raw_event.get("attributes", {}).get("SentTimestamp")) or now
        first = _instant(record.raw_event.get("messageAttributes", {}).get(ASKED_AT, {}).get("stringValue"))
        asked_at = min(sent, first or sent)
        try:
            document = read_json(record.body)
            row = parse(RowMessage, document) if isinstance(document, dict) and "line" in document else None
        except Problem as problem:
            result = refused(None, problem)
        else:
            if row:
                return self._bill_row(row, now)
            # These follow a publication closely, so the cache might still hold the rate before it.
            is_prompt = first or (isinstance(document, dict) and "correction" in document)
            tariff = self._tariff_since(sent, now) if is_prompt else self._tariff
            result = bill_job(document, JobSource(asked_at), tariff, self._stores.bills, now)
        if result.code:
            self._refusals.record(record.message_id, asked_at, result, record.body)
        return result

    def _bill_row(self, row: RowMessage, now: datetime) -> JobResult:
        at = RowAttempt(row.run, row.position, row.line.row, len(row.pins))
        tariff = pinned([self._tariff_at(pin) for pin in row.pins])
        refusal = row.line.refusal
        line = {"job": row.line.job} | ({"refusal": dict(refusal)} if refusal else {})
        return bill_row(line, at, row.pins[0], tariff, self._stores, now)

    def _tariff_since(self, sent: datetime, now: datetime) -> Tariff:
        if self._looked_afresh <= sent:
            self._looked_afresh = now
        return self._tariff_at(self._looked_afresh)


def _instant(milliseconds: str | None) -> datetime | None:
    with suppress(TypeError, ValueError, OverflowError, OSError):
        return datetime.fromtimestamp(int(milliseconds or "") / 1000, UTC)
    return None
