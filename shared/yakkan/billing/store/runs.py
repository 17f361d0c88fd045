"""Runs, and the result of each row. A block of rows is a partition, so a run has no hot key."""

import json
from collections.abc import Sequence
from datetime import datetime

from yakkan.billing.result import JobResult
from yakkan.billing.runs import BLOCK_ROWS, RowAttempt, Run, Tally
from yakkan.core.calendar import Month
from yakkan.platform.json_text import write_json
from yakkan.platform.storage.port import Item, Table, in_format, instant_text

FORMAT = 1
RUNS = "#runs"
_ABOVE_ANY_COUNT = 10**10


class Runs:
    """A `RunStore` on a table."""

    def __init__(self, table: Table) -> None:
        self._table = table

    def save(self, run: Run) -> bool:
        item = {
            "pk": RUNS,
            "sk": run.id,
            "format": FORMAT,
            "rank": len(run.pins) * _ABOVE_ANY_COUNT + run.sent,
            "file": run.file,
            "rows": run.rows,
            "submitted_at": instant_text(run.submitted_at),
            "pins": write_json([instant_text(pin) for pin in run.pins]),
            "sent": run.sent,
            "offset": run.offset,
            "month": run.month,
        }
        return self._table.put_if_newer(item)

    def find(self, run_id: str) -> Run | None:
        return next((_run(item) for item in self._table.query(RUNS, run_id) if item["sk"] == run_id), None)

    def all(self) -> list[Run]:
        return sorted(map(_run, self._table.query(RUNS)), key=lambda run: run.submitted_at)

    def record(self, at: RowAttempt, result: JobResult) -> None:
        self._table.put_if_newer(result_item(at, result))

    def results(self, run_id: str, block: int) -> Sequence[tuple[RowAttempt, JobResult]]:
        items = (in_format(item, FORMAT) for item in self._table.query(f"{run_id}#{block}"))
        return [
            (RowAttempt(run_id, int(item["sk"]), item["row"], item["attempt"]), result_of(item))
            for item in items
        ]

    def tallies(self, run_id: str) -> dict[int, Tally]:
        items = self._table.query(f"{run_id}#tallies")
        return {int(item["sk"]): json.loads(in_format(item, FORMAT)["tally"]) for item in items}

    def keep_tally(self, run_id: str, block: int, tally: Tally) -> None:
        key = {"pk": f"{run_id}#tallies", "sk": f"{block:07}"}
        self._table.put_if_new(key | {"format": FORMAT, "tally": write_json(tally)})


def result_item(at: RowAttempt, result: JobResult) -> Item:
    """Makes a row's item. A settled one has a rank that no later attempt passes."""
    return {
        "pk": f"{at.run}#{at.position // BLOCK_ROWS}",
        "sk": f"{at.position:010}",
        "format": FORMAT,
        "rank": at.attempt if result.outcome == "waiting" else _ABOVE_ANY_COUNT,
        "row": at.row,
        "attempt": at.attempt,
        **result.document(),
    }


def result_of(item: Item) -> JobResult:
    """Reads the result in a row's or a refused job's item."""
    return JobResult.model_validate(in_format(item, FORMAT))


def _run(item: Item) -> Run:
    in_format(item, FORMAT)
    return Run(
        id=item["sk"],
        file=item["file"],
        rows=item["rows"],
        submitted_at=datetime.fromisoformat(item["submitted_at"]),
        pins=tuple(map(datetime.fromisoformat, json.loads(item["pins"]))),
        sent=item["sent"],
        offset=item["offset"],
        month=Month(item["month"]) if "month" in item else None,
    )
