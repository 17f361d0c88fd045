"""A run's file: the rows of a customer file as JSON Lines, each a job or the reason it is none.

The whole customer file is read into it first, so a file that breaks off halfway bills nobody.
"""

import json
from collections.abc import Iterable
from typing import IO, Any

from yakkan.billing.use_cases.bill import refused
from yakkan.core.problems import Problem

FORMAT = 1
MAX_JOB_BYTES = 1_000_000  # SQS carries 1 MiB, and the run's own fields go with the job.
MAX_DEPTH = 20

# In ASCII, since SQS refuses some characters. A Decimal becomes a string, which is read as exactly.
_encode = json.JSONEncoder(separators=(",", ":"), default=str).encode


def write_rows(rows: Iterable[tuple[int, Any, Problem | None]], out: IO[bytes]) -> int:
    """Returns how many there were."""
    count = 0
    for row, job, problem in rows:
        try:
            if problem:
                raise problem
            line = _job_line(row, job)
        except Problem as refusal:
            result = refused(job, refusal)
            known = {"supply_point": result.supply_point, "name": result.name}
            why = {"code": result.code, "detail": result.detail}
            line = _encode({"format": FORMAT, "row": row, "job": known, "refusal": why})
        out.write(f"{line}\n".encode())
        count += 1
    return count


def _job_line(row: int, job: Any) -> str:
    if _is_deeper(job, MAX_DEPTH):  # A worker might not be able to read it back.
        raise Problem("invalid_request", "the JSON is nested too deeply")
    line = _encode({"format": FORMAT, "row": row, "job": job})
    if len(line) > MAX_JOB_BYTES:
        size = f"{len(line):,} bytes, and may be at most {MAX_JOB_BYTES:,}"
        raise Problem("too_large", f"the job is {size}; give its half hours with fewer digits")
    return line


def _is_deeper(node: Any, depth: int) -> bool:
    children = node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    return any(not depth or _is_deeper(each, depth - 1) for each in children if isinstance(each, dict | list))
