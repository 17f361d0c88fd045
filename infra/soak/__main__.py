"""Long checks of billing, which are no part of `make test`."""

import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from infra.local.emulator import free_port
from infra.local.offline import go_offline
from infra.soak.customers import PUBLISHED_FUEL, job, kwh_of, misbilled, total_of, write_file
from infra.soak.faults import YAKKAN, faulty_stack
from yakkan.platform.sqs import send_all

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


def _offline_port() -> int:
    port = free_port()
    go_offline(f"http://127.0.0.1:{port}")
    return port


def _require(holds: object, claim: str) -> None:
    print(f"{'ok    ' if holds else 'FAILED'} {claim}", flush=True)
    if not holds:
        raise typer.Exit(1)


def _exported_total(path: Path) -> tuple[int, int]:
    """The number of bills in an export, and their sum."""
    count = total = 0
    with path.open(encoding="utf-8-sig", newline="") as file:
        for amount in filter(None, (line["請求金額"] for line in csv.DictReader(file))):
            count, total = count + 1, total + int(amount)
    return count, total


def _expected(rows: int) -> tuple[int, int]:
    return rows, sum(total_of(kwh_of(customer), PUBLISHED_FUEL) for customer in range(rows))


@app.callback(invoke_without_command=True)
def soak(context: typer.Context, jobs: Annotated[int, typer.Option(min=1000)] = 10_000) -> None:
    """Bill a file on the local stack under faults, while a tenth of its jobs also come by the queue."""
    if context.invoked_subcommand:
        return
    with faulty_stack(30, _offline_port()) as faulty, TemporaryDirectory() as scratch:
        stack, began = faulty.local.stack, time.monotonic()
        faulty.arm("throttle-TransactWriteItems", 30)
        faulty.arm("kill-TransactWriteItems-4", 3)
        faulty.arm("kill-SendMessageBatch-40")
        faulty.arm("short-of-time")
        file, out = (
            write_file(Path(scratch, "customers.csv"), range(jobs), PUBLISHED_FUEL),
            Path(scratch, "bills.csv"),
        )
        _require(not faulty.yakkan("bill", file, "--no-wait").returncode, f"{jobs:,} rows submitted")
        repeats = [
            json.dumps(job(customer, fuel=PUBLISHED_FUEL))
            for customer in Random(1).sample(range(jobs), jobs // 10)
        ]
        send_all(stack.client("sqs"), stack.output("BillingQueue"), [*repeats, "poison"])
        faulty.drain(jobs)
        print(f"The queues emptied after {time.monotonic() - began:.0f} s")
        print(faulty.yakkan("runs", "show").stdout, end="")
        status = json.loads(faulty.yakkan("runs", "show", "--json").stdout)
        _require(not faulty.still_armed(), "every fault struck")
        _require(status["billed"] + status["already_billed"] == jobs, "every row is billed or already billed")
        _require(
            not misbilled(faulty.local, range(jobs), PUBLISHED_FUEL),
            "each supply point has one bill, of the right amount",
        )
        _require(not faulty.messages_in("BillingDeadLetters"), "there is no dead letter")
        _require(
            len(faulty.yakkan("runs", "refused").stdout.splitlines()) == 1, "only the poison was refused"
        )
        faulty.yakkan("runs", "export", "--out", out, seconds=jobs)
        _require(_exported_total(out) == _expected(jobs), "the export adds up to the expected total")
        _require(not faulty.yakkan("runs", "verify", seconds=jobs).returncode, "every bill works out again")


@app.command()
def offline(rows: Annotated[list[int] | None, typer.Argument()] = None) -> None:
    """Measure `yakkan bill FILE --out FILE` with no stack, by default at 20,000 and 200,000 rows."""
    _offline_port()
    os.environ.pop("YAKKAN_STACK", None)
    for count in rows or (20_000, 200_000):
        with TemporaryDirectory() as scratch:
            file, out = (
                write_file(Path(scratch, "customers.csv"), range(count), PUBLISHED_FUEL),
                Path(scratch, "bills.csv"),
            )
            quiet = subprocess.DEVNULL
            with subprocess.Popen(
                [YAKKAN, "bill", file, "--out", out], stdout=quiet, stderr=quiet
            ) as process:
                usage = os.wait4(process.pid, 0)[2]
            seconds = usage.ru_utime + usage.ru_stime
            megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
            cost = f"{seconds:.1f} s of CPU, {seconds / count * 1e6:.0f} µs a row, {megabytes:.0f} MB at most"
            _require(out.exists() and _exported_total(out) == _expected(count), f"{count:,} bills: {cost}")


if __name__ == "__main__":
    app()
