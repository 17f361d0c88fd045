"""A comparison as a person reads it."""

from collections.abc import Iterator, Sequence

from yakkan.apps.cli.columns import columns
from yakkan.comparison.result import ComparedMonth, Comparison, ListedPlan, Obstacle, RankedPlan


def comparison_text(answer: Comparison) -> str:
    """Lays out the ranking, each month's cost, the remarks, and the plans that are not ranked."""
    months = [month for month in answer.months if month.compared]
    blocks: list[Sequence[str]] = [["比較できるプランはありません。"]]
    if months:
        kwh = sum(month.kwh for month in months)
        title = f"{months[0].first_day}〜{months[-1].last_day} の{len(months)}か月、{kwh:,} kWh で比較"
        blocks = [[title], _ranking(answer), _by_month(answer.ranking, months)]
    blocks.append([f"※ {remark}" for remark in dict.fromkeys(_remarks(answer))])
    for heading, plans in (
        ("試算できないプラン", answer.unpriced),
        ("対象外のプラン", answer.ineligible),
    ):
        lines = [f"  {line}" for plan in plans for line in (_name(plan), *_why(plan.reasons, "  "))]
        blocks.append(lines and [heading, *lines])
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _name(plan: ListedPlan) -> str:
    return " ".join(filter(None, (plan.retailer, plan.plan_name, plan.label)))


def _ranking(answer: Comparison) -> list[str]:
    rows = [["順位", "プラン", "合計(円)", "節約額(円)", ""]]
    for plan in answer.ranking:
        saving = "" if plan.saving is None else f"{plan.saving:,}"
        marks = ["要確認"] * (plan.verdict == "review") + ["仮定あり"] * plan.assumed
        rows.append([str(plan.rank), _name(plan), f"{plan.total:,}", saving, "、".join(marks)])
    current = answer.current
    if current and current.total is not None:
        rows.append(["現在", _name(current.plan) if current.plan else "", f"{current.total:,}", "", ""])
    else:
        rows[0][3] = ""
    return columns(rows, right=(0, 2, 3))


def _by_month(ranking: Sequence[RankedPlan], months: Sequence[ComparedMonth]) -> list[str]:
    rows = [["月", "使用量(kWh)", *(f"{plan.rank}位(円)" for plan in ranking)]]
    for index, month in enumerate(months):
        totals = (f"{plan.months[index].total:,}" for plan in ranking)
        rows.append([month.month, f"{month.kwh:,}", *totals])
    return columns(rows, right=range(1, len(rows[0]))) if ranking else []


def _remarks(answer: Comparison) -> Iterator[str]:
    current = answer.current
    for plan in answer.ranking:
        for check in plan.checks:
            if check.outcome == "review" or check.rule == "size_from_amperes":
                yield f"{plan.plan_name}: {check.reason}（{check.clause}）"
        yield from _why(plan.reasons, "比較から除いた月 ")
    costs = [(plan.retailer, plan.months) for plan in answer.ranking]
    for owner, months in (*costs, ("現在の料金", current.months if current else ())):
        yield from (f"{owner}: {each.text}" for month in months for each in month.assumptions)
    if current:
        yield from _why(current.reasons, "現在の料金: ")
    for days in answer.left_over:
        yield f"{days.first_day}〜{days.last_day} の使用量は、比較に含めていません。"


def _why(obstacles: Sequence[Obstacle], prefix: str) -> Iterator[str]:
    for obstacle in obstacles:
        months = f"{'、'.join(obstacle.months)}: " if obstacle.months else ""
        yield f"{prefix}{months}{obstacle.text}（{obstacle.clause or obstacle.detail}）"
