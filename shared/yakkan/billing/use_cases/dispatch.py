"""Putting a run's rows on the queue, a block at a time, from wherever it last stopped."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime
from typing import Protocol

from yakkan.billing.ports import RunStore
from yakkan.billing.runs import BLOCK_ROWS, SETTLED, Run
from yakkan.billing.use_cases.runs import find_run


class RowQueue(Protocol):
    def lines(self, run: Run) -> Iterator[bytes]:
        """Gives the run's file from `run.offset` on, one row a line, with the line ends."""

    def send(self, run: Run, rows: Iterator[tuple[int, bytes]]) -> None:
        """Queues each line, with its index."""


def dispatch(
    run_id: str,
    attempt: int,
    runs: RunStore,
    row_queue: RowQueue,
    now: datetime,
    has_time: Callable[[], bool],
) -> bool:
    """Sends rows while there is time, and tells whether it finished.

    A block is sent, then marked as sent: a crash repeats rows, and loses none.
    """
    run = find_run(runs, run_id)
    if attempt > len(run.pins):
        runs.save(replace(run, pins=(*run.pins, now), sent=0, offset=0))
        run = find_run(runs, run_id)  # Of two dispatchers, the one that saved first has set the pin.
    if attempt < len(run.pins) or run.sent == run.rows:
        return True
    lines = row_queue.lines(run)
    while run.sent < run.rows:
        run = _send_block(run, lines, runs, row_queue)
        runs.save(run)
        if not has_time():
            break
    return run.sent == run.rows


def _send_block(run: Run, lines: Iterator[bytes], runs: RunStore, row_queue: RowQueue) -> Run:
    block = run.sent // BLOCK_ROWS
    results = runs.results(run.id, block) if len(run.pins) > 1 else ()
    settled = {at.position for at, result in results if result.outcome in SETTLED}
    end, offset = run.sent + run.size_of(block), run.offset

    def unsettled() -> Iterator[tuple[int, bytes]]:
        nonlocal offset
        for index in range(run.sent, end):
            line = next(lines)
            offset += len(line)
            if index not in settled:
                yield index, line

    row_queue.send(run, unsettled())
    return replace(run, sent=end, offset=offset)
