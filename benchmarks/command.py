"""`yakkan price`, as a whole process."""

import json
from pathlib import Path

from benchmarks import engines, workloads
from benchmarks.clock import PYTHON, Result, run_process, take_turns, within
from infra.local import ROOT
from yakkan.core.fields import parse
from yakkan.pricing.request import PriceRequest

YAKKAN = PYTHON.with_name("yakkan")
REQUESTS = 100_000
MEMORY_LIMIT_MB = 150


def many_requests(scratch: Path) -> list[Result]:
    requests, answers, memory = scratch / "requests.jsonl", scratch / "answers.jsonl", []
    requests.write_text("".join(json.dumps(each) + "\n" for each in workloads.tiered_requests(REQUESTS)))

    def seconds_a_bill() -> float:
        process = run_process([YAKKAN, "price", "--json", requests], answers)
        memory.append(process.megabytes)
        return process.seconds / REQUESTS

    ours, theirs = take_turns(seconds_a_bill, engines.pysam_tiered(), rounds=3)
    with answers.open(encoding="utf-8") as lines:
        totals = [json.loads(line)["total"] for line in lines]
    in_memory = engines.totals([parse(PriceRequest, each) for each in workloads.tiered_requests(REQUESTS)])
    engines.cross_check("the command", in_memory, totals, yen=0)
    work, peak = f"`yakkan price --json`, {REQUESTS:,} requests", max(memory)
    return [
        engines.faster(work, "PySAM", ours, theirs, target=1),
        Result(
            "Its peak memory", f"{peak:.0f} MB", "", "", f"under {MEMORY_LIMIT_MB} MB", peak < MEMORY_LIMIT_MB
        ),
    ]


def one_request() -> Result:
    """The README's bill: published rates and a due date, so nothing is left unloaded."""
    times = take_turns(
        lambda: run_process([YAKKAN, "price", ROOT / "examples/household.json"]).seconds,
        lambda: run_process([PYTHON, "-c", "import pydantic.main"]).seconds,
        rounds=21,
    )
    return within("`yakkan price`, one request", times, "`import pydantic.main`", 3)
