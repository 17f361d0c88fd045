import typer

from yakkan.apps.cli.answer_view import amount_table, heading
from yakkan.apps.cli.columns import columns
from yakkan.apps.cli.requests import AsJson, DataFolder, RequestFile, StackFlag, answer_each, open_sources
from yakkan.lifetime.result import ContractAnswer
from yakkan.lifetime.use_cases import contract_question

app = typer.Typer()


@app.command()
def contract_command(
    file: RequestFile, as_json: AsJson = False, data: DataFolder = None, stack: StackFlag = None
) -> None:
    """Give the dates and costs of leaving, changing, renewal, new prices, arrears or illicit use."""
    with open_sources(data, stack) as (terms, _):
        answer_each(file, as_json, lambda request: contract_question(request, terms), _as_text)


def _as_text(answer: ContractAnswer) -> str:
    text = [heading(answer)]
    text += columns([(d.label, str(d.date), d.clause, d.working) for d in answer.dates.values()])
    if answer.lines:
        text += amount_table(answer.lines, "合計", answer.total)
    elif answer.question in ("leave", "change"):
        text.append("約款に定める手数料や精算金はかかりません。")
    return "\n".join([*text, *(f"※ {note.text}（{note.clause}）" for note in answer.notes)])
