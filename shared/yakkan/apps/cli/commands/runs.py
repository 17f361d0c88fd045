from pathlib import Path
from typing import Annotated

import typer

from yakkan.apps.cli import run_view as view
from yakkan.apps.cli.book_option import AsJson, BookFile, IssuerName, Registration, opened
from yakkan.apps.cli.output import writing
from yakkan.apps.cli.requests import DataFolder, remark, report
from yakkan.apps.cli.stack_option import AnyStack, StackName, stack_backend
from yakkan.billing.files.export import write_export
from yakkan.billing.files.statement import Issuer, statement_html
from yakkan.billing.result import BillDetail
from yakkan.billing.use_cases.export import export_rows, export_table, write_statements
from yakkan.billing.use_cases.runs import (
    LATEST,
    find_run,
    list_runs,
    redrive_every_run,
    redrive_run,
    run_status,
)
from yakkan.billing.use_cases.verification import verify_run
from yakkan.core.messages import Message, joined, message
from yakkan.platform.json_text import write_json

app = typer.Typer(help="Follow, export, verify and re-drive the runs of `yakkan bill`.")

RunId = Annotated[str, typer.Argument(metavar="RUN", help="A run's id.")]


@app.command("list")
def list_command(stack_name: AnyStack = None, book_file: BookFile = None, as_json: AsJson = False) -> None:
    """List the runs, oldest first."""
    with opened(stack_name, book_file) as backend:
        listed = list_runs(backend.billing.runs)
    if as_json:
        print(write_json(listed))
    else:
        view.print_runs(listed)


@app.command()
def show(
    run_id: RunId = LATEST, stack_name: AnyStack = None, book_file: BookFile = None, as_json: AsJson = False
) -> None:
    """Show a run's status and totals, and why each row that was not billed was not."""
    with opened(stack_name, book_file) as backend:
        runs = backend.billing.runs
        run = find_run(runs, run_id)
        status = run_status(runs, run)
        if as_json:
            print(write_json(status))
        else:
            view.print_status(runs, run, status, view.title_of(run))
            view.print_next_step(status, queued=backend.queued)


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
    with opened(stack_name, book_file) as backend, writing(out, keep=(book_file,)) as file:
        stores = backend.billing
        run = find_run(stores.runs, run_id)
        if as_json:
            status = export_rows(stores, run, lambda row: file.write(f"{write_json(row)}\n"))
        else:
            status = export_table(stores, run, lambda rows: write_export(rows, file, out))
    view.exit_unless_ended(status, message("the export"))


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
    issuer = Issuer.read(registration, issuer_name)

    def save(bill: BillDetail, page: str) -> None:
        with writing(out / f"{bill.supply_point}-{bill.number}.html") as file:
            file.write(page)

    with opened(stack_name, book_file) as backend:
        run = find_run(backend.billing.runs, run_id)
        try:
            out.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            unmade = message("cannot make {path}: {cause}", path=out, cause=error.strerror)
            raise typer.BadParameter(unmade, param_hint="--out") from None
        done = write_statements(
            backend.billing,
            run,
            render=lambda bill: statement_html(bill, issuer),
            save=save,
            report=lambda row, problem: report(problem, False, view.row_name(row)),
        )
    print(message("Statements written to {path}: {count:,}", path=out, count=done.written))
    if unbilled := done.status.rejected + done.status.waiting:
        print(message("Rows with no bill, and so no statement: {count:,}", count=unbilled))
    view.exit_unless_ended(done.status, message("the statements"))
    raise typer.Exit(bool(done.refused))


@app.command()
def verify(
    run_id: RunId = LATEST, stack_name: AnyStack = None, book_file: BookFile = None, data: DataFolder = None
) -> None:
    """Work every bill of a run again, under the revisions that it names."""

    def print_errors(row: int, errors: list[Message]) -> None:
        remark(joined(": ", [view.row_name(row), joined("; ", errors)]))

    with opened(stack_name, book_file, data) as backend:
        stores, archive = backend.billing, backend.archive
        done = verify_run(stores, find_run(stores.runs, run_id), archive, print_errors)
    print(message("{right:,} verified, {wrong:,} not", right=done.right, wrong=done.wrong))
    view.exit_unless_ended(done.status, message("the check"))
    raise typer.Exit(bool(done.wrong))


@app.command()
def refused(stack_name: StackName, as_json: AsJson = False) -> None:
    """List the jobs that other systems sent to the queue, and that were rejected or wait for a rate."""
    with stack_backend(stack_name) as backend:
        for job in backend.runner.refused_jobs():
            cells = (
                job.message_id,
                job.sent_at.isoformat(),
                job.outcome,
                job.supply_point,
                job.code,
                job.detail,
            )
            print(write_json(job) if as_json else "  ".join(filter(None, cells)))


@app.command()
def redrive(
    stack_name: StackName,
    run_id: Annotated[str | None, typer.Argument(metavar="RUN", help="This run's rows only.")] = None,
    wait: Annotated[bool, typer.Option(help="Wait for the rows to be billed.")] = True,
) -> None:
    """Send again what is pending: dead letters, jobs that waited for a rate, and every run's open rows."""
    with stack_backend(stack_name) as backend:
        runs, queue, driven, pending = backend.billing.runs, backend.runner, [], 0
        if run_id is None:
            print(message("Dead letters sent again: {count:,}", count=queue.redrive_dead_letters()))
            print(
                message(
                    "Jobs that waited for a rate, sent again: {count:,}", count=queue.redrive_waiting_jobs()
                )
            )
        for each in (
            [redrive_run(runs, queue, find_run(runs, run_id))] if run_id else redrive_every_run(runs, queue)
        ):
            if each.problem:
                report(each.problem, False, message("run {run}", run=each.run.id))
                continue
            print(
                message("Run {run}: pending rows sent again: {count:,}", run=each.run.id, count=each.pending)
            )
            if each.attempt and wait:
                driven.append((each.run, each.attempt))
        for run, attempt in driven:
            ended = view.follow(runs, run, attempt)
            status = run_status(runs, ended)
            view.print_status(runs, ended, status, view.title_of(run))
            pending += status.pending
    raise typer.Exit(bool(pending))
