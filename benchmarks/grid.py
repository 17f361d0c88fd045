"""Taking in a message of the grid's, beside only parsing it."""

import random
from datetime import date
from pathlib import Path

from benchmarks.clock import PYTHON, Process, Result, run_process
from yakkan.core.calendar import Span

POINTS = 10_000
_DAYS = Span(date(2025, 5, 10), date(2025, 6, 10))
_PATTERNS = 50

# The tree is cleared after each supply point. Otherwise the parser would be timed on filling memory.
_ITERPARSE = """
import sys
from xml.etree.ElementTree import iterparse
for _, element in iterparse(sys.argv[1]):
    if element.tag == "JPMR00010":
        element.clear()
"""


def write_message(folder: Path, points: int) -> Path:
    """Writes a month of seeded half hours for so many supply points."""
    chance = random.Random(0)

    def day_xml(day: date) -> str:
        half_hours = "".join(
            f"<JPMR00014><JP06219>{slot:02}</JP06219>"
            f"<JP06424>{chance.randrange(3)}.{chance.randrange(100):02}</JP06424></JPMR00014>"
            for slot in range(1, 49)
        )
        return f"<JPMR00013><JP06423>{day:%Y%m%d}</JP06423><JPM00014>{half_hours}</JPM00014></JPMR00013>\n"

    months = ["".join(map(day_xml, _DAYS.each_day())) for _ in range(_PATTERNS)]
    path = folder / f"W51220{_DAYS.end:%Y%m%d}0000000.xml"
    with path.open("w", encoding="utf-8") as file:
        file.write("<SBD-MSG><JPMGRP><JPTRM><JP00002>1220</JP00002><JPM00010>")
        for point in range(points):
            file.write(f"<JPMR00010><JP06400>05{point:020}</JP06400><JP06405>0</JP06405>")
            file.write(f"<JPM00013>{months[point % _PATTERNS]}</JPM00013></JPMR00010>")
        file.write("</JPM00010></JPTRM></JPMGRP></SBD-MSG>")
    return path


def _add(message: Path, points: int) -> Process:
    book, output = message.with_name(f"{points}.db"), message.with_suffix(".jsonl")
    command = (PYTHON.with_name("yakkan"), "readings", "add", message, "--book", book, "--json")
    process = run_process(command, output)
    if output.read_text(encoding="utf-8").count('"outcome":"stored"') != points:
        raise SystemExit("not every supply point was stored")
    return process


def grid_message(scratch: Path, points: int = POINTS) -> list[Result]:
    """Times one pass of each. The whole message is over 1 GB."""
    small = _add(write_message(scratch, points // 10), points // 10)
    message = write_message(scratch, points)
    ours, bare = _add(message, points), run_process([PYTHON, "-c", _ITERPARSE, message])
    message.unlink()
    speed, growth = bare.seconds / ours.seconds, ours.megabytes / small.megabytes
    return [
        Result(
            f"`yakkan readings add` on a grid message of {points:,} supply points, whole process",
            f"{points / ours.seconds:,.0f}/s",
            f"`ElementTree.iterparse` alone {points / bare.seconds:,.0f}/s",
            f"{speed:.2f}×",
            "0.5× or more",
            speed >= 0.5,
        ),
        Result(
            "Its peak memory",
            f"{ours.megabytes:.0f} MB",
            f"a tenth of the message {small.megabytes:.0f} MB",
            f"{growth:.2f}×",
            "1.2× or less",
            growth <= 1.2,
        ),
    ]
