import typer

from yakkan.apps.cli.answer_view import heading
from yakkan.apps.cli.columns import columns
from yakkan.apps.cli.requests import AsJson, DataFolder, RequestFile, StackFlag, answer_each, open_sources
from yakkan.eligibility.result import Eligibility
from yakkan.eligibility.use_cases import eligibility
from yakkan.platform.clock import today

app = typer.Typer()

_VERDICTS = {"eligible": "お申し込みいただけます", "review": "確認が必要です", "ineligible": "対象外です"}
_OUTCOMES = {"pass": "適合", "fail": "不適合", "review": "要確認", "note": "ご案内"}


@app.command()
def eligibility_command(
    file: RequestFile, as_json: AsJson = False, data: DataFolder = None, stack: StackFlag = None
) -> None:
    """Say whether a site may take a plan, or which plans it may take."""
    day = today()
    with open_sources(data, stack) as (terms, _):
        answer_each(file, as_json, lambda request: eligibility(request, terms, day), _as_text)


def _as_text(answer: Eligibility) -> str:
    lines = [heading(answer)]
    for plan in answer.plans:
        checks = [check for check in answer.checks if check.plan == plan.plan]
        rows = columns([(_OUTCOMES[check.outcome], check.clause, check.reason) for check in checks])
        lines += ["", f"{plan.plan_name}（{plan.plan}）: {_VERDICTS[plan.verdict]}"]
        lines += (f"  {row}" for row in rows)
        if plan.missing:
            lines.append(f"  不足している情報: {', '.join(plan.missing)}")
    return "\n".join(lines)
