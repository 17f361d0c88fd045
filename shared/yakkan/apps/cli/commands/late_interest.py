import typer

from yakkan.apps.cli.answer_view import amount_table, heading
from yakkan.apps.cli.requests import AsJson, DataFolder, RequestFile, StackFlag, answer_each, open_sources
from yakkan.core.money import Yen
from yakkan.interest.result import LateInterest
from yakkan.interest.use_cases import late_interest

app = typer.Typer()


@app.command()
def late_interest_command(
    file: RequestFile, as_json: AsJson = False, data: DataFolder = None, stack: StackFlag = None
) -> None:
    """Work out interest and notice fees on bills that were paid late."""
    with open_sources(data, stack) as (terms, _):
        answer_each(file, as_json, lambda request: late_interest(request, terms), _as_text)


def _as_text(answer: LateInterest) -> str:
    text = [heading(answer)]
    for index, bill in enumerate(answer.bills):
        lines = [line for line in answer.lines if line.bill == index]
        text += [
            "",
            f"{bill.id or 'ご請求'}  支払期日 {bill.due_date}  延滞 {bill.days}日",
            f"利息の対象額 {bill.principal:,}円（{bill.principal_working}）",
        ]
        if not bill.days:
            text.append(f"{bill.working}（{bill.clause}）")
        if lines:
            text += amount_table(lines, "小計", Yen(bill.interest + bill.fees))
    text += [
        "",
        f"延滞利息 {answer.interest:,}円  手数料 {answer.fees:,}円  合計 {answer.total:,}円",
    ]
    for amount, label in ((answer.unpaid, "未払いの料金"), (answer.overpaid, "料金を超えるお支払い")):
        if amount:
            text.append(f"※ {label}が{amount:,}円あります。")
    return "\n".join(text)
