import sys
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import urlencode

import typer

from yakkan.apps.cli import rates_view as view
from yakkan.apps.cli.operator_api import ask
from yakkan.apps.cli.requests import DataFolder, Document, TermsId, open_data
from yakkan.apps.cli.stack_option import AnyStack, StackName
from yakkan.core.calendar import Month
from yakkan.core.exact import round_half_up
from yakkan.core.fields import Model, Name, parse
from yakkan.core.money import SEN_PER_YEN, yen_text
from yakkan.core.problems import Problem
from yakkan.platform.json_text import write_json
from yakkan.rates.files.figures import Figures, read_rate_file
from yakkan.rates.files.folder import Folder
from yakkan.rates.files.notice import notice_csv, notice_html
from yakkan.rates.inputs import Input, Key, spot_mean
from yakkan.rates.plausibility import doubts
from yakkan.rates.request import MAX_INPUTS, PublicationRequest, RatesQuery
from yakkan.rates.use_cases.history import published_rates
from yakkan.rates.use_cases.notice import notice_of, notice_query
from yakkan.rates.use_cases.publication import publish
from yakkan.rates.workspace import RateWorkspace
from yakkan.terms.revisions import Published

app = typer.Typer(help="Give inputs, publish monthly unit prices, and read them and their notices.")

Files = Annotated[list[Path], typer.Argument(metavar="FILE...", help="Rate files, as CSV or xlsx.")]
FirstMonth = Annotated[str | None, typer.Option("--month", metavar="YYYY-MM")]
LastMonth = Annotated[str | None, typer.Option(metavar="YYYY-MM", help="With --month, a run of months.")]
OneArea = Annotated[str | None, typer.Option("--area", help="This area only.")]
Reason = Annotated[str | None, typer.Option(help="Correct what is stored, for this reason.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Say what would happen; store nothing.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


class _Named(Model):
    terms: Name


@app.command()
def read(
    files: Files,
    month: FirstMonth = None,
    last_month: LastMonth = None,
    area: OneArea = None,
    as_json: AsJson = False,
) -> None:
    """Show what files hold, such as each month's mean in JEPX's spot file. Dependencies no stack."""
    figures = _figures(files, _query(month, last_month, area), None)
    inputs = [_as_read(given) for given in figures.inputs]
    _finish({"inputs": inputs, "refused": _refused(figures)}, as_json, view.inputs_text)


@app.command()
def add(
    files: Files,
    stack: StackName,
    origin: Annotated[
        str | None, typer.Option(help="Where the figures were found, if rows do not say.")
    ] = None,
    month: FirstMonth = None,
    last_month: LastMonth = None,
    area: OneArea = None,
    reason: Reason = None,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    """Store the inputs that files hold. An unlikely one is held until you confirm it."""
    figures = _figures(files, _query(month, last_month, area), origin)
    if len(figures.inputs) > MAX_INPUTS:
        raise Problem("too_large", f"at most {MAX_INPUTS:,} inputs go at once; give fewer files, or --area")
    body = {"inputs": [given.document() for given in figures.inputs], "reason": reason, "dry_run": dry_run}
    answer: Document = {"dry_run": dry_run, "inputs": []}
    if figures.inputs:
        answer = ask(stack, "POST", "/v1/operator/inputs", body)
    held = any(each["outcome"] == "held" for each in answer["inputs"])
    _finish(answer | {"refused": _refused(figures)}, as_json, view.intake_text, held)


@app.command()
def inputs(
    stack: StackName,
    held: Annotated[bool, typer.Option("--held", help="Only those that wait to be confirmed.")] = False,
    as_json: AsJson = False,
) -> None:
    """List the stored inputs, with their origins and revisions."""
    stored = ask(stack, "GET", "/v1/operator/inputs")["inputs"]
    _finish(
        {"inputs": [each for each in stored if not held or each["state"] == "held"]},
        as_json,
        view.inputs_text,
    )


@app.command()
def confirm(
    ids: Annotated[list[str], typer.Argument(metavar="ID...", help="As `inputs --held` lists them.")],
    stack: StackName,
    discard: Annotated[bool, typer.Option("--discard", help="Drop them instead.")] = False,
    as_json: AsJson = False,
) -> None:
    """Accept held inputs as they are."""
    body = {"ids": ids, "decision": "discard" if discard else "confirm"}
    _finish(ask(stack, "POST", "/v1/operator/holds", body), as_json, view.intake_text)


@app.command("publish")
def publish_command(
    terms: Annotated[list[str] | None, typer.Argument(metavar="[TERMS]...", help="By default, all.")] = None,
    month: FirstMonth = None,
    last_month: LastMonth = None,
    reason: Reason = None,
    dry_run: DryRun = False,
    stack: AnyStack = None,
    data: DataFolder = None,
    as_json: AsJson = False,
) -> None:
    """Publish what the inputs allow, and say what waits for what. A dry run needs no stack."""
    body = {
        "terms": terms or [],
        "month": month,
        "last_month": last_month,
        "reason": reason,
        "dry_run": dry_run,
    }
    request = parse(PublicationRequest, body)
    if name := _chosen(stack, data):
        report = ask(name, "POST", "/v1/operator/publications", body)
    elif dry_run:
        folder = open_data(data)
        report = publish(request, folder, _workspace_of(folder))
    else:
        raise typer.BadParameter("name the stack to publish on, or add --dry-run", param_hint="--stack")
    unsettled = any(
        each["outcome"] == "differs" or (each["outcome"] == "waiting" and (month or each["overdue"]))
        for each in report["units"]
    )
    _finish(report, as_json, view.report_text, unsettled)


@app.command()
def show(
    terms: TermsId,
    month: FirstMonth = None,
    last_month: LastMonth = None,
    area: OneArea = None,
    stack: AnyStack = None,
    data: DataFolder = None,
    as_json: AsJson = False,
) -> None:
    """List a retailer's unit prices and their revisions; for one month, with the working."""
    _finish(_rates(terms, _query(month, last_month, area), stack, data), as_json, view.rates_text)


@app.command()
def notice(
    terms: TermsId,
    month: Annotated[str, typer.Argument(metavar="YYYY-MM")],
    area: OneArea = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV, not HTML.")] = False,
    stack: AnyStack = None,
    data: DataFolder = None,
) -> None:
    """Print a month's notice of unit prices, as a Japanese web page."""
    query = _query(month, None, area)
    rates = _rates(terms, notice_query(Month(month), query.area), stack, data)
    sys.stdout.buffer.write((notice_csv if as_csv else notice_html)(notice_of(rates, Month(month))).encode())


def _query(month: str | None, last_month: str | None, area: str | None) -> RatesQuery:
    return parse(RatesQuery, {"month": month, "last_month": last_month, "area": area})


def _chosen(stack: str | None, data: Path | None) -> str | None:
    if stack and data:
        raise typer.BadParameter("give --stack (YAKKAN_STACK) or --data (YAKKAN_DATA), not both")
    return stack


def _figures(files: list[Path], query: RatesQuery, origin: str | None) -> Figures:
    months = query.months

    def wanted(key: Key) -> bool:
        in_area = key.kind != "spot" or query.area in (None, key.subject)
        return in_area and (not months or (key.first <= months[-1] and months[0] <= key.last))

    read_files = [read_rate_file(path, origin) for path in files]
    figures = Figures(
        [given for each in read_files for given in each.inputs if wanted(given.key)],
        {key: cause for each in read_files for key, cause in each.refused.items() if wanted(key)},
    )
    if not any(figures):
        chosen = " for that month or area" if months or query.area else ""
        raise Problem("invalid_request", f"{', '.join(path.name for path in files)}: no figures{chosen}")
    return figures


def _as_read(given: Input) -> Document:
    figures, doubted = given.figure_texts(), doubts(given)
    if "total" in figures:
        figures = {"mean": yen_text(round_half_up(spot_mean(given) * SEN_PER_YEN)), **figures}
    state = "unlikely" if doubted and not given.confirmed else "ok"
    return {
        "input": str(given.key),
        "state": state,
        "figures": figures,
        "origin": given.origin,
        "doubts": doubted,
    }


def _refused(figures: Figures) -> list[Document]:
    return [{"input": str(key), "detail": cause} for key, cause in figures.refused.items()]


def _rates(terms: str, query: RatesQuery, stack: str | None, data: Path | None) -> Document:
    parse(_Named, {"terms": terms})
    if name := _chosen(stack, data):
        arguments = urlencode(query.model_dump(exclude_none=True))
        return ask(name, "GET", f"/v1/operator/terms/{terms}/rates?{arguments}".rstrip("?"))
    folder = open_data(data)
    workspace = _workspace_of(folder)
    publish(PublicationRequest(), folder, workspace)
    return published_rates(terms, query, folder, workspace.history, "offline")


def _workspace_of(folder: Folder) -> RateWorkspace:
    """A stack in memory that holds the folder's figures, and has derived nothing yet."""
    workspace = RateWorkspace(lambda: datetime.now(UTC), dry_run=True)
    for rate in (rate for revisions in folder.stated_rates.values() for rate in revisions):
        workspace.add(Published(rate, "operator", workspace.now()))
    for given in folder.inputs.values():
        workspace.enter(given, "accepted")
    return workspace


def _finish(answer: Document, as_json: bool, as_text: Callable[[Any], str], unsettled: bool = False) -> None:
    """Prints the answer, and exits 1 if anything is left for the operator to do."""
    print(write_json(answer) if as_json else as_text(answer), flush=True)
    for each in () if as_json else answer.get("refused", ()):
        print(f"yakkan: refused {each['input']}: {each['detail']}", file=sys.stderr)
    if unsettled or answer.get("refused"):
        raise typer.Exit(1)
