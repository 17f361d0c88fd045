"""Prices a customer file under two versions of the terms, and shows who pays more."""

import heapq
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer

from yakkan.apps.cli.columns import columns
from yakkan.apps.cli.requests import Document, report
from yakkan.authoring.impact import Impact
from yakkan.billing.files.customer_file import read_customers
from yakkan.billing.job import Job, grouped
from yakkan.core.exact import divide, number_text, round_half_up
from yakkan.core.fields import parse
from yakkan.core.problems import Problem
from yakkan.platform.json_text import write_json
from yakkan.terms.model import Terms

_AMOUNTS = ("BEFORE", "AFTER", "CHANGE", "%")


def show_impact(impact: Impact, file: Path, as_json: bool, top: int, **reading: Any) -> None:
    """Exits 1 if a row could not be compared."""
    by_plan: dict[str, Counter[str]] = {}
    largest: list[tuple[int, int, Document]] = []
    others = refused = 0
    for number, row in _compared(impact, file, reading):
        if row is None:
            others += 1
        elif isinstance(row, Problem):
            refused += 1
            if as_json:
                print(write_json({"row": number, "problem": row.document()}))
            else:
                report(row, False, f"row {number}")
        else:
            change = row["change"]
            by_plan.setdefault(row["plan"], Counter()).update(
                more=change > 0, less=change < 0, same=not change, before=row["before"], after=row["after"]
            )
            if as_json:
                print(write_json(row))
            elif change > 0:
                (heapq.heappush if len(largest) < top else heapq.heappushpop)(largest, (change, -number, row))
    if not (by_plan or refused):
        raise Problem("invalid_request", f"{file}: no row is for the terms {impact.new.id}")
    if not as_json:
        print(f"{impact.new.id}: {_named(impact.old)} → {_named(impact.new)}, on the same usage and months\n")
        print("\n".join([*_summary(by_plan), *_rises([row for *_, row in sorted(largest, reverse=True)])]))
        print(f"\nNot compared: {refused:,}. Rows of other terms: {others:,}. Amounts are in yen.")
    if refused:
        raise typer.Exit(1)


def _compared(
    impact: Impact, file: Path, reading: dict[str, Any]
) -> Iterator[tuple[int, Document | Problem | None]]:
    """None for a row of other terms."""
    try:
        with file.open("rb") as stream:
            for number, document, problem in read_customers(stream, **reading):
                yield number, problem or _row(impact, number, document)
    except OSError as error:
        raise typer.BadParameter(f"cannot read {file}: {error.strerror or error}") from None
    except Problem as problem:
        raise problem.within(str(file)) from None


def _row(impact: Impact, number: int, document: Any) -> Document | Problem | None:
    try:
        job = parse(Job, document)
        if job.request.terms != impact.new.id:
            return None
        return {"row": number, "supply_point": job.supply_point, "name": job.name, **impact.of(job)}
    except Problem as problem:
        return problem


def _named(terms: Terms) -> str:
    return f"{terms.effective} revision {terms.revision}"


def _summary(by_plan: dict[str, Counter[str]]) -> list[str]:
    whole: Counter[str] = sum(by_plan.values(), Counter())
    rows = [
        (plan, *(f"{sums[name]:,}" for name in ("more", "less", "same")), *_amounts(sums))
        for plan, sums in [*sorted(by_plan.items()), ("(all)", whole)]
    ]
    return columns([("PLAN", "PAY MORE", "PAY LESS", "SAME", *_AMOUNTS), *rows], right=range(1, 8))


def _rises(rows: list[Document]) -> list[str]:
    cells = [
        (str(r["row"]), grouped(r["supply_point"]), r["name"] or "", r["plan"], f"{r['kwh']:,}", *_amounts(r))
        for r in rows
    ]
    table = columns(
        [("ROW", "SUPPLY POINT", "NAME", "PLAN", "KWH", *_AMOUNTS), *cells], right=[0, *range(4, 9)]
    )
    return ["", "The largest rises:", *table] if rows else []


def _amounts(row: Counter[str] | Document) -> tuple[str, ...]:
    before, after = row["before"], row["after"]
    percent = (
        number_text(divide(round_half_up(divide(1000 * (after - before), before)), 10), 1) if before else "-"
    )
    return f"{before:,}", f"{after:,}", f"{after - before:+,}", percent
