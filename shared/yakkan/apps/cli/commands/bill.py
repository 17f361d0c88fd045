import sys
from contextlib import ExitStack
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from yakkan.apps.backend import Backend, names_a_stack
from yakkan.apps.cli import run_view as view
from yakkan.apps.cli.book_option import BookFile, opened
from yakkan.apps.cli.output import or_cannot_write, writing
from yakkan.apps.cli.requests import DataFolder
from yakkan.apps.cli.stack_option import AnyStack
from yakkan.billing.files.customer_file import TEMPLATE, read_customers
from yakkan.billing.files.export import write_csv
from yakkan.billing.files.run_file import seekable, temporary_run_file
from yakkan.billing.ports import RunFile
from yakkan.billing.result import SubmittedRun
from yakkan.billing.use_cases.export import export_rows, export_table
from yakkan.billing.use_cases.runs import run_status
from yakkan.billing.use_cases.start import PreparedRun, prepare_run, start_run
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.platform.json_text import write_json
from yakkan.terms.source import TermsSource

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
    if out and not wait and not check and names_a_stack(stack_name, book_file):
        too_soon = message("there is nothing to write until the run has ended")
        raise typer.BadParameter(too_soon, param_hint="--out")
    if correct is not None and not correct.strip():
        raise typer.BadParameter(
            message("give the reason, which the statement shows"), param_hint="--correct"
        )
    if check and book_file and not book_file.exists():
        stack_name = book_file = None  # Checking starts no book.
    with ExitStack() as held:
        csv_file = out and held.enter_context(writing(out, keep=(Path(file), book_file)))
        backend = held.enter_context(opened(stack_name, book_file, data, create=True))
        terms = backend.tariff.terms
        held.enter_context(or_cannot_write(message("a temporary file or the output")))
        prepared = _read(file, held.enter_context(temporary_run_file()), terms, sheet, ignore or [], correct)
        _warn(backend, prepared, book_file, data)
        stores, runner = held.enter_context(backend.dry_run()) if check else (backend.billing, backend.runner)
        with view.progress(message("Billing"), prepared.rows) as show:
            run = start_run(Path(file).name, prepared, runner, datetime.now(UTC), show)
        if runner.queued:
            sent = message(
                "Submitted {rows:,} rows to stack {stack} as run {run}",
                rows=run.rows,
                stack=stack_name,
                run=run.id,
            )
            print(sent, file=sys.stderr)
            if not wait:
                print(write_json(SubmittedRun(run=run.id, submitted=run.rows)) if as_json else run.id)
                return
            run = view.follow(stores.runs, run, 1)

        status = run_status(stores.runs, run)
        if csv_file:
            with or_cannot_write(out or ""):
                export_table(stores, run, lambda rows: write_csv(rows, csv_file))
        if as_json:
            export_rows(stores, run, lambda row: print(write_json(row)))
        else:
            if not out:
                view.print_bills(stores, run, status)
            if check:
                view.print_status(stores.runs, run, status, message("Checked, and nothing stored"))
            else:
                view.print_status(
                    stores.runs, run, status, view.title_of(run) if backend.keeps_bills else run.file
                )
                view.print_next_step(status, queued=runner.queued)
    raise typer.Exit(bool(status.rejected or status.pending))


def _read(
    file: str,
    into: RunFile,
    terms: TermsSource,
    sheet: str | None,
    ignored: list[str],
    correction: str | None,
) -> PreparedRun:
    with ExitStack() as held, view.progress(message("Reading"), None) as show:
        try:
            given = sys.stdin.buffer if file == "-" else held.enter_context(open(file, "rb"))
        except OSError as error:
            unread = message("cannot read {file}: {cause}", file=file, cause=error.strerror)
            raise typer.BadParameter(unread, param_hint="FILE") from None
        stream = held.enter_context(seekable(given))
        try:
            rows = read_customers(stream, sheet=sheet, ignored=ignored, correction=correction, terms=terms)
            return prepare_run(rows, into, show)
        except Problem as problem:
            raise problem.within(file) from None


def _warn(backend: Backend, prepared: PreparedRun, book_file: Path | None, data: Path | None) -> None:
    warn = partial(print, file=sys.stderr)
    if book_file and not book_file.exists():
        warn(message("Starting a new book, {path}, with no earlier bills", path=book_file))
    if prepared.looks_back and not backend.keeps_bills:
        warn(message("With no book or stack, there is no earlier bill to correct or carry from"))
    if data and not backend.reads_data_folder:
        warn(message("{path} is not used: a stack bills by the terms and rates loaded into it", path=data))
