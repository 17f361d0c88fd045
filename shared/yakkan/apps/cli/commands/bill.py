import io
import json
import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Annotated, Any, cast

import typer

from yakkan.apps.cli import run_view as view
from yakkan.apps.cli.book_option import (
    BookFile,
    open_book,
    or_cannot_write,
    sources,
    writing,
)
from yakkan.apps.cli.requests import DataFolder
from yakkan.apps.cli.stack_option import AnyStack
from yakkan.billing.files.customer_file import TEMPLATE, read_customers
from yakkan.billing.files.customer_file.reader import CustomerRow
from yakkan.billing.files.export import write_csv
from yakkan.billing.files.run_file import write_rows
from yakkan.billing.runs import Place, Run, run_status
from yakkan.billing.store.bills import DryRunBillStore
from yakkan.billing.store.local import local_book
from yakkan.billing.use_cases.bill import Book, bill_row
from yakkan.billing.use_cases.lookup import rows_of
from yakkan.core.problems import Problem
from yakkan.platform.json_text import write_json
from yakkan.rates.tariff import Tariff

app = typer.Typer()


def _print_template(wanted: bool) -> None:
    if wanted:
        sys.stdout.buffer.write(TEMPLATE.encode())
        raise typer.Exit


@app.command()
def bill_command(
    file: Annotated[
        str,
        typer.Argument(metavar="FILE", help="Customers as CSV, xlsx or JSON Lines; - is standard input."),
    ],
    stack_name: AnyStack = None,
    book_file: BookFile = None,
    out: Annotated[
        Path | None, typer.Option(dir_okay=False, help="Write every row to this CSV file.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one line of JSON for each row.")] = False,
    check: Annotated[bool, typer.Option("--check", help="Say what would happen; store nothing.")] = False,
    correct: Annotated[
        str | None, typer.Option(metavar="REASON", help="Make a new revision of each bill that would change.")
    ] = None,
    wait: Annotated[bool, typer.Option(help="Wait for a stack to bill the rows.")] = True,
    sheet: Annotated[str | None, typer.Option(help="The workbook's sheet to read.")] = None,
    ignore: Annotated[
        list[str] | None, typer.Option(metavar="HEADING", help="A column of your own, to pass over.")
    ] = None,
    data: DataFolder = None,
    template: Annotated[
        bool,
        typer.Option("--template", callback=_print_template, is_eager=True, help="Print a file to fill in."),
    ] = False,
) -> None:
    """Bill a file of customers, once each: offline, or in a stack."""
    submits = bool(stack_name and not book_file and not check)
    if out and submits and not wait:
        raise typer.BadParameter("there is nothing to write until the run has ended", param_hint="--out")
    if correct is not None and not correct.strip():
        raise typer.BadParameter("give the reason, which the statement shows", param_hint="--correct")
    if check and book_file and not book_file.exists():
        stack_name = book_file = None
    with ExitStack() as held:
        csv_file = out and held.enter_context(writing(out, keep=(Path(file), book_file)))
        # A local book is opened only once the file has been read, so that a bad file starts none.
        remote = held.enter_context(open_book(stack_name, None)) if stack_name and not book_file else None
        tariff, _ = sources(remote.stack if remote else None, data)
        held.enter_context(or_cannot_write("a temporary file or the output"))
        lines = held.enter_context(TemporaryFile())
        rows, looks_back = _read(
            file, lines, sheet=sheet, ignored=ignore or (), correction=correct, terms=tariff.terms
        )
        run = Run.begin(Path(file).name.encode(errors="replace").decode(), rows, datetime.now(UTC))
        if book_file and not book_file.exists():
            print(f"Starting a new book, {book_file}, with no earlier bills", file=sys.stderr)
        elif looks_back and not (remote or book_file):
            print("With no book or stack, there is no earlier bill to correct or carry from", file=sys.stderr)
        opened = remote or held.enter_context(open_book(None, book_file, create=True))
        book = opened.book
        if data and opened.stack:
            print(f"{data} is not used: a stack bills by the terms and rates loaded into it", file=sys.stderr)
        if submits and opened.stack:
            from yakkan.billing.store.run_queue import submit

            submit(opened.stack, book.runs, run, lines)
            print(f"Submitted {rows:,} rows to stack {stack_name} as run {run.id}", file=sys.stderr)
            if not wait:
                print(write_json({"run": run.id, "submitted": rows}) if as_json else run.id)
                return
            run = view.follow(book.runs, run, 1)
        else:
            if check:
                scratch = held.enter_context(local_book(None))
                book = Book(DryRunBillStore(book.bills, scratch.bills), scratch.runs)
            run = _bill_here(run, lines, tariff, book)

        status = run_status(book.runs, run)
        if csv_file:
            with or_cannot_write(out or ""):
                write_csv(rows_of(book, run), csv_file)
        if as_json:
            for row in rows_of(book, run):
                print(write_json(view.row_document(*row)))
        else:
            if not out:
                view.print_bills(book, run, status)
            kept = f"Run {run.id}" if submits or book_file else run.file
            view.print_status(book.runs, run, status, "Checked, and nothing stored" if check else kept)
            if not check:
                view.print_next_step(status, in_stack=submits)
    raise typer.Exit(bool(status["rejected"] or status["pending"]))


def _read(file: str, lines: IO[bytes], **options: Any) -> tuple[int, bool]:
    """Reads the whole file into `lines`. Returns the number of rows, and whether any needs earlier bills."""
    looks_back = False
    with ExitStack() as held, view.progress("Reading", None) as show:
        try:
            stream: IO[bytes] = sys.stdin.buffer if file == "-" else held.enter_context(open(file, "rb"))
        except OSError as error:
            raise typer.BadParameter(f"cannot read {file}: {error.strerror}", param_hint="FILE") from None
        if not stream.seekable():
            copy = held.enter_context(TemporaryFile())
            shutil.copyfileobj(stream, copy)
            copy.seek(0)
            stream = copy

        def shown() -> Iterator[CustomerRow]:
            nonlocal looks_back
            for row in read_customers(cast(io.BufferedReader, stream), **options):
                if isinstance(row.job, dict) and (row.job.get("correction") or row.job.get("carry_over")):
                    looks_back = True
                show(row.number)
                yield row

        try:
            rows = write_rows(shown(), lines)
        except Problem as problem:
            raise Problem(problem.code, f"{file}: {problem.detail}. Nothing was billed") from None
    if not rows:
        raise Problem("invalid_request", f"{file}: there is no row under the header")
    lines.seek(0)
    return rows, looks_back


def _bill_here(run: Run, lines: IO[bytes], tariff: Tariff, book: Book) -> Run:
    run = replace(run, pins=(run.submitted_at,), sent=run.rows)
    book.runs.save(run)
    with view.progress("Billing", run.rows) as show:
        for position, text in enumerate(lines):
            line = json.loads(text)
            bill_row(
                line, Place(run.id, position, line["row"], 1), run.pins[0], tariff, book, datetime.now(UTC)
            )
            show(position + 1)
    return run
