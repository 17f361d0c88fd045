"""A run's file: the rows of a customer file as JSON Lines, each a job or the problem that refused it."""

import io
import json
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple, cast

from yakkan.billing.ports import ReadRow, RunFile
from yakkan.billing.use_cases.bill import refused
from yakkan.core.messages import message
from yakkan.core.problems import Problem

FORMAT = 1
MAX_JOB_BYTES = 1_000_000  # SQS carries 1 MiB, and the run's own fields go with the job.
MAX_DEPTH = 20

# In ASCII, since SQS refuses some characters. A Decimal becomes a string, which is read as exactly.
_encode = json.JSONEncoder(separators=(",", ":"), default=str).encode


class _RunFile(NamedTuple):
    file: IO[bytes]

    def write(self, rows: Iterable[ReadRow]) -> int:
        count = 0
        for row, job, problem in rows:
            try:
                line = _refusal_line(row, job, problem) if problem else _job_line(row, job)
            except Problem as unfit:
                line = _refusal_line(row, job, unfit)
            self.file.write(f"{line}\n".encode())
            count += 1
        self.file.flush()  # A full disk must show before anything is billed.
        return count

    def lines(self) -> Iterator[dict[str, Any]]:
        return map(json.loads, self.stream())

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


def _refusal_line(row: int, job: Any, problem: Problem) -> str:
    result = refused(job, problem)
    known = {"supply_point": result.supply_point, "name": result.name}
    why = {"code": result.code, "detail": result.detail}
    return _encode({"format": FORMAT, "row": row, "job": known, "refusal": why})


def _job_line(row: int, job: Any) -> str:
    if _is_deeper(job, MAX_DEPTH):  # A worker might not be able to read it back.
        raise Problem("invalid_request", message("the JSON is nested too deeply"))
    line = _encode({"format": FORMAT, "row": row, "job": job})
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
