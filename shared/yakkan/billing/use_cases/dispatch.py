"""Putting a run's rows on the queue, a block at a time, from wherever it last stopped."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple, Protocol

from yakkan.billing.ports import RunStore
from yakkan.billing.runs import BLOCK_ROWS, SETTLED, Run
from yakkan.billing.use_cases.runs import find_run

BLOCKS_REMEMBERED = 64


class QueuedGroup(NamedTuple):
    """A line of a run's file: the byte it starts at, its text, and the positions of its rows."""

    offset: int
    line: bytes
    positions: Sequence[int]


class RowQueue(Protocol):
    def groups(self, run: Run) -> Iterator[QueuedGroup]:
        """Gives the run's file from `run.offset` on."""

    def send(self, run: Run, groups: Iterator[QueuedGroup]) -> None:
        """Queues each group as one message."""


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
    groups = row_queue.groups(run)

    @lru_cache(BLOCKS_REMEMBERED)  # A group's rows may lie in any blocks.
    def settled_in(block: int) -> set[int]:
        results = runs.results(run_id, block) if attempt > 1 else ()
        return {at.position for at, result in results if result.outcome in SETTLED}

    while run.sent < run.rows:
        run = _send_block(run, groups, settled_in, row_queue)
        runs.save(run)
        if not has_time():
            break
    return run.sent == run.rows


def _send_block(
    run: Run, groups: Iterator[QueuedGroup], settled_in: Callable[[int], set[int]], row_queue: RowQueue
) -> Run:
    """Sends whole groups until a block's worth of rows is passed. Settled rows go with a pending one."""
    sent, offset, end = run.sent, run.offset, min(run.sent + BLOCK_ROWS, run.rows)

    def unsettled() -> Iterator[QueuedGroup]:
        nonlocal sent, offset
        while sent < end:
            group = next(groups)
            sent, offset = sent + len(group.positions), offset + len(group.line)
            if any(each not in settled_in(each // BLOCK_ROWS) for each in group.positions):
                yield group

    row_queue.send(run, unsettled())
    return replace(run, sent=sent, offset=offset)
