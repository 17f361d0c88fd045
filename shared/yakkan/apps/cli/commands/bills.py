import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from yakkan.apps.cli.bill_view import bill_text
from yakkan.apps.cli.book_option import (
    AsJson,
    BookFile,
    IssuerName,
    Registration,
    open_book,
    writing,
)
from yakkan.apps.cli.columns import columns
from yakkan.apps.cli.requests import DataFolder
from yakkan.apps.cli.stack_option import AnyStack
from yakkan.billing.files.statement import Issuer, statement_html
from yakkan.billing.use_cases.lookup import list_bills, show_bill
from yakkan.billing.use_cases.verification import verify as faults_of
from yakkan.core.calendar import Month
from yakkan.core.exact import with_commas
from yakkan.platform.json_text import write_json
from yakkan.platform.spreadsheets import read_month, read_supply_point

app = typer.Typer(help="Look up, print and verify a supply point's stored bills.")


def _supply_point(text: str) -> str:
    try:
        return read_supply_point(text)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None


def _month(text: str) -> Month:
    try:
        return read_month(text)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None


SupplyPoint = Annotated[str, typer.Argument(metavar="SUPPLY_POINT", callback=_supply_point)]
Number = Annotated[int | None, typer.Option(help="The bill's number, as `yakkan bills list` shows it.")]
BillMonth = Annotated[
    Month | None,
    typer.Option(parser=_month, metavar="YYYY-MM", help="That month's current bill. By default, the latest."),
]


@app.command("list")
def list_command(
    supply_point: SupplyPoint,
    stack_name: AnyStack = None,
    book_file: BookFile = None,
    as_json: AsJson = False,
) -> None:
    """List every bill and revision."""
    with open_book(stack_name, book_file) as (book, _):
        listed = list_bills(book.bills, supply_point)
    rows = [
        (
            str(each["number"]),
            each["bill_month"],
            f"{each['first_day']} to {each['last_day']}",
            str(each["revision"]),
            f"{each['total']:,}",
            _standing(each),
        )
        for each in listed["bills"]
    ]
    table = columns([("Number", "Month", "Days", "Revision", "Yen", ""), *rows], right=[0, 3, 4])
    print(write_json(listed) if as_json else "\n".join(table))


def _standing(summary: Mapping[str, Any]) -> str:
    remarks = [f"replaced by {summary['replaced_by']}"] if summary["replaced_by"] else []
    if summary["replaces"]:
        remarks.append(f"corrects {summary['replaces']} by {summary['difference']:+,}")
    if summary["difference"]:
        remarks.append(
            f"carried over to {summary['carried_by']}" if summary["carried_by"] else "not carried over"
        )
    return ", ".join(remarks)


@app.command()
def show(
    supply_point: SupplyPoint,
    month: BillMonth = None,
    number: Number = None,
    stack_name: AnyStack = None,
    book_file: BookFile = None,
    as_json: AsJson = False,
) -> None:
    """Show one bill, and for a correction the difference line by line."""
    with open_book(stack_name, book_file) as (book, _):
        shown = show_bill(book.bills, supply_point, number, month)
    print(write_json(shown) if as_json else _shown_text(shown))


def _shown_text(shown: Mapping[str, Any]) -> str:
    bill, owed, job = shown["bill"], shown["invoice"], shown["job"]
    title = (job.get("name"), f"{shown['supply_point']}-{shown['number']}", _standing(shown))
    whole = bill | {"lines": bill["lines"] + owed["lines"], "total": owed["total"], "tax": owed["tax"]}
    text = ["  ".join(filter(None, title)), bill_text(whole)]
    if shown["replaces"]:
        rows = [
            (each["label"], *(with_commas(each[name]) for name in ("before", "after", "difference")))
            for each in shown["changes"]
        ]
        totals = (owed["total"] - shown["difference"], owed["total"], shown["difference"])
        table = [
            ("項目", "訂正前", "訂正後", "差額"),
            *rows,
            ("ご請求金額", *(f"{yen:,}   " for yen in totals)),
        ]
        text += [
            "",
            f"訂正（第{shown['revision']}版）: {job['correction']}",
            *columns(table, right=[1, 2, 3]),
        ]
    return "\n".join(text)


@app.command()
def statement(
    supply_point: SupplyPoint,
    registration: Registration,
    month: BillMonth = None,
    number: Number = None,
    stack_name: AnyStack = None,
    book_file: BookFile = None,
    issuer_name: IssuerName = None,
    recipient: Annotated[str | None, typer.Option(help="By default, the name on the bill.")] = None,
    out: Annotated[Path | None, typer.Option(dir_okay=False, help="By default, standard output.")] = None,
) -> None:
    """Write one bill's printable statement (電気料金明細), as HTML."""
    issuer = Issuer.read(registration, issuer_name)
    with open_book(stack_name, book_file) as (book, _), writing(out, keep=(book_file,)) as file:
        file.write(statement_html(show_bill(book.bills, supply_point, number, month), issuer, recipient))


@app.command()
def verify(
    supply_point: SupplyPoint,
    stack_name: AnyStack = None,
    book_file: BookFile = None,
    data: DataFolder = None,
) -> None:
    """Work every bill and revision again, under the terms and rates that it names."""
    wrong = False
    with open_book(stack_name, book_file) as opened:
        bills, archive = opened.book.bills, opened.archive(data)
        for summary in list_bills(bills, supply_point)["bills"]:
            [stored] = bills.bills([(supply_point, summary["number"])]).values()
            if faults := faults_of(stored, bills, archive):
                print(f"yakkan: bill {summary['number']}: {'; '.join(faults)}", file=sys.stderr)
                wrong = True
            else:
                print(
                    f"bill {summary['number']}, {summary['bill_month']}: {summary['total']:,} yen, verified"
                )
    raise typer.Exit(wrong)
