"""A run: the rows of one file, each with exactly one outcome."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from secrets import token_hex
from typing import Any, Literal, NamedTuple, Protocol

from yakkan.core.calendar import JAPAN
from yakkan.core.problems import Problem

# Results are kept and counted by block, so no key takes more than this many of a run's writes.
BLOCK_ROWS = 250
LATEST = "latest"
_NOTE = "note:"

Outcome = Literal["billed", "already_billed", "rejected", "waiting"]
SETTLED = ("billed", "already_billed", "rejected")


@dataclass(frozen=True, slots=True)
class Run:
    """`pins` has the instant at which each attempt began: the submission, then each re-drive.

    The last attempt has dispatched `sent` rows, which end at byte `offset` of the run's file.
    """

    id: str
    file: str
    rows: int
    submitted_at: datetime
    pins: tuple[datetime, ...] = ()
    sent: int = 0
    offset: int = 0

    @classmethod
    def begin(cls, file: str, rows: int, now: datetime) -> "Run":
        return cls(f"{now.astimezone(JAPAN):%Y%m%d-%H%M%S}-{token_hex(3)}", file, rows, now)

    @property
    def blocks(self) -> range:
        return range(-(-self.rows // BLOCK_ROWS))

    def size_of(self, block: int) -> int:
        return min(BLOCK_ROWS, self.rows - block * BLOCK_ROWS)


class Place(NamedTuple):
    """`position` counts a run's rows from 0. `row` is the number that the file shows."""

    run: str
    position: int
    row: int
    attempt: int


class Result(NamedTuple):
    """`number` is the bill's, in its supply point's ledger.

    A billed row has amounts, and the codes of its notes and doubts as `detail`. A refused one has a `code`.
    """

    outcome: Outcome
    supply_point: str | None = None
    name: str | None = None
    number: int | None = None
    total: int | None = None
    tax: int | None = None
    difference: int | None = None
    code: str | None = None
    detail: str | None = None


class RunStore(Protocol):
    def save(self, run: Run) -> bool:
        """Stores it, unless the stored one has come as far."""

    def find(self, run_id: str) -> Run | None: ...

    def all(self) -> list[Run]:
        """Oldest first."""

    def record(self, place: Place, result: Result) -> None:
        """A row's first settled result stands. Only `waiting` is ever replaced."""

    def results(self, run_id: str, block: int) -> Sequence[tuple[Place, Result]]: ...

    def tallies(self, run_id: str) -> dict[int, Mapping[str, int]]:
        """Those kept, by block."""

    def keep_tally(self, run_id: str, block: int, tally: Mapping[str, int]) -> None: ...


def find_run(runs: RunStore, run_id: str) -> Run:
    run = next(reversed(runs.all()), None) if run_id == LATEST else runs.find(run_id[:80])
    if run is None:
        raise Problem("not_found", "there is no such run; `yakkan runs list` shows those there are")
    return run


def run_status(runs: RunStore, run: Run) -> dict[str, Any]:
    """Counted from the rows' own results. A block that has settled cannot change, so its count is kept."""
    kept, count = runs.tallies(run.id), Counter[str]()
    for block in run.blocks:
        tally = kept.get(block)
        if tally is None:
            tally = _tally(runs.results(run.id, block), len(run.pins))
            if sum(tally[outcome] for outcome in SETTLED) == run.size_of(block):
                runs.keep_tally(run.id, block, tally)
        count.update(tally)
    return {
        "run": run.id,
        "file": run.file,
        "submitted_at": run.submitted_at.isoformat(),
        "pinned_at": [pin.isoformat() for pin in run.pins],
        "submitted": run.rows,
        **{outcome: count[outcome] for outcome in SETTLED},
        "pending": run.rows - sum(count[outcome] for outcome in SETTLED),
        **{name: count[name] for name in ("waiting", "total", "tax", "corrected", "difference")},
        "notes": {name.removeprefix(_NOTE): count[name] for name in sorted(count) if name.startswith(_NOTE)},
    }


def _tally(results: Iterable[tuple[Place, Result]], attempt: int) -> Counter[str]:
    tally = Counter[str]()
    for place, result in results:
        # A row that waited in an earlier attempt is on its way again.
        if result.outcome != "waiting" or place.attempt >= attempt:
            tally[result.outcome] += 1
        if result.outcome == "billed" and result.detail:
            tally.update(_NOTE + code for code in result.detail.split())
        tally["total"] += result.total or 0
        tally["tax"] += result.tax or 0
        tally["corrected"] += result.difference is not None
        tally["difference"] += result.difference or 0
    return tally


def unbilled_rows(runs: RunStore, run: Run) -> Iterator[tuple[Place, Result]]:
    """The rows that were rejected or wait for a rate, in the file's order."""
    kept = runs.tallies(run.id)
    for block in run.blocks:
        if block not in kept or kept[block].get("rejected"):
            yield from (each for each in runs.results(run.id, block) if each[1].code)
