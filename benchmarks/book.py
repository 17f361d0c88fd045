"""Billing in a book, by the clock, on all this machine's cores."""

from pathlib import Path

from benchmarks import engines
from benchmarks.clock import Result, all_cores
from infra.soak.customers import PUBLISHED_FUEL, kwh_of, total_of, write_file
from infra.soak.offline import bill_contracts, check_last_run, timed

ROWS, CONTRACTS = 100_000, 5_000


def a_file(scratch: Path) -> list[Result]:
    file, book = write_file(scratch / "customers.csv", range(ROWS), PUBLISHED_FUEL), scratch / "file.db"
    pysam = engines.pysam_tiered()
    before = pysam()
    with all_cores():
        ours = timed("bill", file, "--book", book)
    peer = (before + pysam()) / 2
    check_last_run(book, ROWS, sum(total_of(kwh_of(each), PUBLISHED_FUEL) for each in range(ROWS)))
    ratio = peer * ROWS / ours.seconds
    work = f"`yakkan bill FILE --book`, {ROWS:,} rows, by the clock"
    speed = f"{ROWS / ours.seconds:,.0f}/s; {ours.cpu_seconds / ROWS * 1e3:.2f} ms of CPU a row"
    return [Result(work, speed, f"PySAM {1 / peer:,.0f}/s", f"{ratio:.2f}×", "0.5× or more", ratio >= 0.5)]


def ten_times(scratch: Path) -> list[Result]:
    with all_cores():
        few, many = (bill_contracts(scratch / f"{n}.db", n)["billing"] for n in (CONTRACTS, 10 * CONTRACTS))
    time, memory = many.seconds / few.seconds, many.megabytes / few.megabytes
    work = f"A month of {10 * CONTRACTS:,} contracts in a book"
    return [
        Result(
            work,
            f"{many.seconds:.0f} s",
            f"a tenth {few.seconds:.0f} s",
            f"{time:.1f}×",
            "12× or less",
            time <= 12,
        ),
        Result(
            "Its peak memory",
            f"{many.megabytes:.0f} MB",
            f"a tenth {few.megabytes:.0f} MB",
            f"{memory:.1f}×",
            "1.2× or less",
            memory <= 1.2,
        ),
    ]
