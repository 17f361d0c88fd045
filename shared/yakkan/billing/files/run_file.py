"""A run's file: the rows of a customer file as JSON Lines, with a line for each supply point.

A row is a job, or the problem that refused it.
"""

import errno
import io
import json
import shutil
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import chain, groupby, starmap
from operator import itemgetter
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple, cast

from pydantic import TypeAdapter

from yakkan.billing.ports import ReadRow, RunFile
from yakkan.billing.rows import refused, supply_point_in
from yakkan.billing.runs import NO_OPTIONS, RowGroup, RunOptions
from yakkan.core.messages import message
from yakkan.core.problems import Problem

FORMAT = 2
GROUP_START = f'{{"format":{FORMAT},'
# A supply point's rows are decided in memory, within a worker's time.
MAX_GROUP_ROWS = 500
MAX_GROUP_BYTES = 8_000_000
MAX_JOB_BYTES = 1_000_000  # SQS carries 1 MiB, and the run's own fields go with the job.
MAX_DEPTH = 20

# In ASCII, since SQS refuses some characters. A Decimal becomes a string, which is read as exactly.
_encode = json.JSONEncoder(separators=(",", ":"), default=str).encode
_OPTIONS = TypeAdapter(RunOptions)
_IN_GROUPS = """
SELECT first, position, fields, names_user
FROM (SELECT point, min(position) AS first FROM rows GROUP BY point) JOIN rows USING (point)
ORDER BY first, position
"""


class _Row(NamedTuple):
    position: int
    fields: str  # As JSON, without the braces.
    names_user: bool  # Its job accepts a check, so its bill says who started the run.


class _RunFile(NamedTuple):
    file: IO[bytes]

    def write(self, rows: Iterable[ReadRow], options: RunOptions) -> int:
        count, is_plain = 0, options._replace(user=None) == NO_OPTIONS
        stated = _encode({name: value for name, value in options._asdict().items() if value is not None})
        for group in _grouped(rows):
            first = group[0]
            # The first format says neither a position nor options, so it serves only where neither is needed.
            if is_plain and len(group) == 1 and first.position == count and not first.names_user:
                line = f'{{"format":1,{first.fields}}}'
            else:
                listed = ",".join(f'{{"position":{each.position},{each.fields}}}' for each in group)
                line = f'{GROUP_START}"options":{stated},"rows":[{listed}]}}'
            self.file.write(f"{line}\n".encode())
            count += len(group)
        self.file.flush()  # A full disk must show before anything is billed.
        return count

    def groups(self) -> Iterator[RowGroup]:
        count = 0
        for line in map(json.loads, self.stream()):
            if "rows" in line:
                yield RowGroup(line["rows"], _OPTIONS.validate_python(line["options"]))
                count += len(line["rows"])
            else:
                yield RowGroup([line | {"position": count}])
                count += 1

    def stream(self) -> IO[bytes]:
        self.file.seek(0)
        return self.file


@contextmanager
def temporary_run_file() -> Iterator[RunFile]:
    """Opens an empty run file on disk, which is gone afterwards."""
    with TemporaryFile() as file:
        yield _RunFile(file)


@contextmanager
def seekable(stream: IO[bytes]) -> Iterator[io.BufferedReader]:
    """Gives a stream that `read_customers` can go back in. A pipe or an upload is copied to disk first."""
    if stream.seekable():
        yield cast(io.BufferedReader, stream)
        return
    with TemporaryFile() as copy:
        shutil.copyfileobj(stream, copy)
        copy.seek(0)
        yield cast(io.BufferedReader, copy)


def _grouped(rows: Iterable[ReadRow]) -> Iterator[list[_Row]]:
    """Sorts the rows on disk, and gives each supply point's together, in the order of their first."""
    import sqlite3  # Here, so that the billing worker does not load it.

    try:
        with closing(sqlite3.connect("")) as database:
            database.execute("CREATE TABLE rows (position INTEGER PRIMARY KEY, point, fields, names_user)")
            database.executemany("INSERT INTO rows VALUES (?, ?, ?, ?)", starmap(_to_sort, enumerate(rows)))
            database.execute("CREATE INDEX by_point ON rows (point)")
            for _, found in groupby(database.execute(_IN_GROUPS), itemgetter(0)):
                yield from _within_limits(_Row(*each[1:]) for each in found)
    except sqlite3.Error as error:
        raise OSError(errno.EIO, str(error)) from None


def _to_sort(position: int, read: ReadRow) -> tuple[int, str | int, str, bool]:
    row, job, problem = read
    try:
        fields = _refusal_fields(row, job, problem) if problem else _job_fields(row, job)
    except Problem as unfit:
        fields = _refusal_fields(row, job, unfit)
    names_user = isinstance(job, dict) and "accept" in job
    return position, supply_point_in(job) or position, fields, names_user


def _within_limits(rows: Iterator[_Row]) -> Iterator[list[_Row]]:
    """Gives as many of a supply point's rows as can be held at once, and then each of the rest, refused."""
    group: list[_Row] = []
    size = 0
    for each in rows:
        size += len(each.fields)
        if len(group) == MAX_GROUP_ROWS or size > MAX_GROUP_BYTES:
            yield group
            yield from ([_past_limits(left)] for left in chain([each], rows))
            return
        group.append(each)
    yield group


def _past_limits(row: _Row) -> _Row:
    line = json.loads(f"{{{row.fields}}}")
    detail = message(
        "a file may give one supply point at most {rows:,} rows and {size:,} bytes; bill this row in another",
        rows=MAX_GROUP_ROWS,
        size=MAX_GROUP_BYTES,
    )
    return row._replace(fields=_refusal_fields(line["row"], line["job"], Problem("too_large", detail)))


def _refusal_fields(row: int, job: Any, problem: Problem) -> str:
    result = refused(job, problem)
    known = {name: getattr(result, name) for name in ("supply_point", "name", "customer_number")}
    return _encode({"row": row, "job": known, "refusal": {"code": result.code, "detail": result.detail}})[
        1:-1
    ]


def _job_fields(row: int, job: Any) -> str:
    if _is_deeper(job, MAX_DEPTH):  # A worker might not be able to read it back.
        raise Problem("invalid_request", message("the JSON is nested too deeply"))
    line = _encode({"row": row, "job": job})[1:-1]
    if len(line) > MAX_JOB_BYTES:
        detail = message(
            "the job is {size:,} bytes, and may be at most {limit:,}; give its half hours with fewer digits",
            size=len(line),
            limit=MAX_JOB_BYTES,
        )
        raise Problem("too_large", detail)
    return line


def _is_deeper(node: Any, depth: int) -> bool:
    children = node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    return any(not depth or _is_deeper(each, depth - 1) for each in children if isinstance(each, dict | list))
