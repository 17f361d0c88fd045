"""Storing what is decided for one supply point, whoever else writes there meanwhile."""

from collections.abc import Callable, Sequence

from yakkan.billing.history import HistoryEntry
from yakkan.billing.ports import HistoryMoved, RowsSettled
from yakkan.billing.result import JobResult
from yakkan.billing.rows import Row, refused
from yakkan.billing.runs import RowAttempt
from yakkan.billing.use_cases.decide import Decision
from yakkan.billing.use_cases.issue import Issuing
from yakkan.core.problems import Problem

MAX_RACES = 5


class TooManyRaces(Exception):
    """Raised when other workers keep writing to this supply point. Retry the job."""


def bill_rows(
    rows: Sequence[Row],
    unread: Sequence[JobResult],
    issuing: Issuing,
    place_of: Callable[[int], RowAttempt | None],
    just_read: Sequence[HistoryEntry] | None = None,
) -> dict[int, JobResult]:
    """Reads the history, decides and writes, and does so again for what is left if a write is refused.

    The writes come in the order decided, so a worker that takes over halfway decides the rest alike.
    """
    bills, point = issuing.stores.bills, issuing.supply_point
    billed: dict[int, JobResult] = {}
    stopped: dict[Row, JobResult] = {}
    for _ in range(MAX_RACES + len(rows) - 1):
        entries, just_read = bills.entries(point) if just_read is None else just_read, None
        decision = Decision(rows, unread, stopped, entries, issuing)
        try:
            for steps in decision.writes:
                results = [(at, each.result) for each in steps if (at := place_of(each.row.position))]
                bills.append(point, [added for each in steps for added in each.added], results)
                billed |= {each.row.position: each.result for each in steps}
        except HistoryMoved:
            continue
        except RowsSettled as settled:  # The other delivery's results stand, so these are not kept.
            gone = (row for row in rows if row.position in settled.positions)
            stopped |= dict.fromkeys(gone, JobResult(outcome="already_billed"))
        except Problem as too_large:
            largest = max((each.row for each in steps), key=lambda row: len(str(row.document)))
            stopped[largest] = refused(largest.document, too_large)
        else:
            return {row.position: result for row, result in decision.results.items()} | billed
    raise TooManyRaces
