import typer

from yakkan.apps.cli.answer_view import heading
from yakkan.apps.cli.requests import AsJson, DataFolder, RequestFile, StackFlag, answer_each, open_sources
from yakkan.metering.result import Estimate
from yakkan.metering.use_cases.estimate import estimate

app = typer.Typer()


@app.command()
def estimate_command(
    file: RequestFile, as_json: AsJson = False, data: DataFolder = None, stack: StackFlag = None
) -> None:
    """Estimate the kWh that a faulty meter failed to record."""
    with open_sources(data, stack) as (terms, _):
        answer_each(file, as_json, lambda request: estimate(request, terms), _as_text)


def _as_text(answer: Estimate) -> str:
    text = [
        heading(answer),
        f"協定する使用電力量 {answer.kwh:,} kWh（{answer.days}日間）",
        f"{answer.clause}  {answer.working}",
    ]
    if spread := answer.half_hours:
        text.append(f"30分ごとの使用電力量  {spread.clause}  {spread.working}")
    return "\n".join(text)
