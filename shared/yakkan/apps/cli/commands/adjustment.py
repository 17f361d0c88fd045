import typer

from yakkan.apps.cli.rates_view import adjustment_text
from yakkan.apps.cli.requests import AsJson, DataFolder, RequestFile, StackFlag, answer_each, open_sources
from yakkan.rates.use_cases.calculation import calculate

app = typer.Typer()


@app.command()
def adjustment_command(
    file: RequestFile, as_json: AsJson = False, data: DataFolder = None, stack: StackFlag = None
) -> None:
    """Work out fuel units from import prices, with their working. Nothing is stored."""
    with open_sources(data, stack) as (terms, _):
        answer_each(file, as_json, lambda request: calculate(request, terms), adjustment_text)
