import sys
from pathlib import Path
from typing import Annotated

import typer

from yakkan.apps.cli import run_view as view
from yakkan.apps.cli.book_option import (
    AsJson,
    BookFile,
    IssuerName,
    Registration,
    open_book,
    writing,
)
from yakkan.apps.cli.columns import columns
from yakkan.apps.cli.requests import DataFolder, report
from yakkan.apps.cli.stack_option import AnyStack, StackName, open_stack
from yakkan.billing.files.export import once_each, write_csv
from yakkan.billing.files.statement import Issuer, statement_html
from yakkan.billing.runs import LATEST, find_run, run_status
from yakkan.billing.use_cases.lookup import rows_of, show_bill
from yakkan.billing.use_cases.verification import verify as faults_of
from yakkan.core.problems import Problem
from yakkan.platform.json_text import write_json

app = typer.Typer(help="Follow, export, verify and re-drive the runs of `yakkan bill`.")

RunId = Annotated[str, typer.Argument(metavar="RUN", help="A run's id.")]


@app.command("list")
def list_runs(stack_name: AnyStack = None, book_file: BookFile = None, as_json: AsJson = False) -> None:
    """List the runs, oldest first."""
    with open_book(stack_name, book_file) as (book, _):
        statuses = [run_status(book.runs, run) for run in book.runs.all()]
    if as_json:
        print(write_json({"runs": statuses}))
        return
    counts = ("submitted", "billed", "already_billed", "rejected", "pending", "total")
    heading = ("Run", "Submitted", "Billed", "Already billed", "Rejected", "Pending", "Yen", "File")
    rows = [(each["run"], *(f"{each[name]:,}" for name in counts), each["file"]) for each in statuses]
    print(*columns([heading, *rows], right=range(1, 7)), sep="\n")


@app.command()
def show(
    run_id: RunId = LATEST, stack_name: AnyStack = None, book_file: BookFile = None, as_json: AsJson = False
) -> None:
    """Show a run's status and totals, and why each row that was not billed was not."""
    with open_book(stack_name, book_file) as (book, stack):
        run = find_run(book.runs, run_id)
        status = run_status(book.runs, run)
        if as_json:
            print(write_json(status))
        else:
            view.print_status(book.runs, run, status, f"Run {run.id}")
            view.print_next_step(status, in_stack=bool(stack))


@app.command()
def export(
    run_id: RunId = LATEST,
    stack_name: AnyStack = None,
    book_file: BookFile = None,
    out: Annotated[Path | None, typer.Option(dir_okay=False, help="By default, standard output.")] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="One line of JSON a row, with its whole bill.")
    ] = False,
) -> None:
    """Write a run's rows and bills as CSV for Excel."""
    with open_book(stack_name, book_file) as (book, _), writing(out, keep=(book_file,)) as file:
        run = find_run(book.runs, run_id)
        status = run_status(book.runs, run)
        if as_json:
            file.writelines(f"{write_json(view.row_document(*row))}\n" for row in rows_of(book, run))
        else:
            write_csv(rows_of(book, run), file)
    view.exit_unless_ended(status, "the export")


@app.command()
def statements(
    out: Annotated[Path, typer.Option(file_okay=False, help="The folder to write them to.")],
    registration: Registration,
    run_id: RunId = LATEST,
    stack_name: AnyStack = None,
    book_file: BookFile = None,
    issuer_name: IssuerName = None,
) -> None:
    """Write a printable statement for each bill of a run."""
    issuer, written, refused = Issuer.read(registration, issuer_name), 0, False
    with open_book(stack_name, book_file) as (book, _):
        run = find_run(book.runs, run_id)
        status = run_status(book.runs, run)
        try:
            out.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise typer.BadParameter(f"cannot make {out}: {error.strerror}", param_hint="--out") from None
        for place, _result, stored in once_each(rows_of(book, run)):
            if stored is None:
                continue
            try:
                page = statement_html(show_bill(book.bills, stored.supply_point, stored.entry.number), issuer)
            except Problem as problem:
                report(problem, False, f"row {place.row}")
                refused = True
                continue
            with writing(out / f"{stored.supply_point}-{stored.entry.number}.html") as file:
                file.write(page)
            written += 1
    print(f"Statements written to {out}: {written:,}")
    if unbilled := status["rejected"] + status["waiting"]:
        print(f"Rows with no bill, and so no statement: {unbilled:,}")
    view.exit_unless_ended(status, "the statements")
    raise typer.Exit(refused)


@app.command()
def verify(
    run_id: RunId = LATEST, stack_name: AnyStack = None, book_file: BookFile = None, data: DataFolder = None
) -> None:
    """Work every bill of a run again, under the revisions that it names."""
    right = wrong = 0
    with open_book(stack_name, book_file) as opened:
        book, archive = opened.book, opened.archive(data)
        run = find_run(book.runs, run_id)
        status = run_status(book.runs, run)
        for place, _, stored in once_each(rows_of(book, run)):
            if stored and (faults := faults_of(stored, book.bills, archive)):
                print(f"yakkan: row {place.row}: {'; '.join(faults)}", file=sys.stderr)
                wrong += 1
            elif stored:
                right += 1
    print(f"{right:,} verified, {wrong:,} not")
    view.exit_unless_ended(status, "the check")
    raise typer.Exit(bool(wrong))


@app.command()
def refused(stack_name: StackName, as_json: AsJson = False) -> None:
    """List the jobs that other systems sent to the queue, and that were rejected or wait for a rate."""
    from yakkan.billing.store.refusals import Refusals

    with open_stack(stack_name) as stack:
        for message_id, asked_at, result, _ in Refusals(stack.table("RunsTable")).all():
            fields = {name: getattr(result, name) for name in ("outcome", "supply_point", "code", "detail")}
            document = {"message_id": message_id, "sent_at": asked_at.isoformat(timespec="seconds"), **fields}
            print(write_json(document) if as_json else "  ".join(filter(None, document.values())))


@app.command()
def redrive(
    stack_name: StackName,
    run_id: Annotated[str | None, typer.Argument(metavar="RUN", help="This run's rows only.")] = None,
    wait: Annotated[bool, typer.Option(help="Wait for the rows to be billed.")] = True,
) -> None:
    """Send again what is pending: dead letters, jobs that waited for a rate, and every run's open rows."""
    from yakkan.billing.store import Runs
    from yakkan.billing.store.run_queue import redrive_dead_letters, redrive_run, redrive_waiting_jobs

    with open_stack(stack_name) as stack:
        runs, driven, statuses = Runs(stack.table("RunsTable")), [], []
        if run_id is None:
            dead = redrive_dead_letters(stack, "Billing") + redrive_dead_letters(stack, "Dispatch")
            print(f"Dead letters sent again: {dead:,}")
            print(f"Jobs that waited for a rate, sent again: {redrive_waiting_jobs(stack):,}")
        for run in [find_run(runs, run_id)] if run_id else runs.all():
            pending = run_status(runs, run)["pending"]
            try:
                if pending:
                    driven.append((run, redrive_run(stack, run)))
                if pending or run_id:
                    print(f"Run {run.id}: pending rows sent again: {pending:,}")
            except Problem as problem:
                if run_id:
                    raise
                report(problem, False, f"run {run.id}")
        for run, attempt in driven if wait else ():
            ended = view.follow(runs, run, attempt)
            statuses.append(run_status(runs, ended))
            view.print_status(runs, ended, statuses[-1], f"Run {run.id}")
    raise typer.Exit(any(status["pending"] for status in statuses))
