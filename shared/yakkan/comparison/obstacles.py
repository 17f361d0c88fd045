"""Says why a plan is not ranked, or a month not priced."""

from collections.abc import Iterable

from yakkan.comparison.result import Obstacle, ObstacleCode
from yakkan.core.calendar import Month
from yakkan.core.messages import Message, joined


def obstacle(
    code: ObstacleCode, text: str, detail: Message, field: str | None = None, clause: str | None = None
) -> Obstacle:
    """Gives an obstacle that holds whatever the month."""
    return Obstacle(code=code, text=text, detail=detail, field=field, clause=clause, months=())


def in_months(found: Obstacle, months: Iterable[Month]) -> Obstacle:
    """Narrows an obstacle to those months."""
    return found.model_copy(update={"months": tuple(months)})


def fact_missing(field: str, fact: str, detail: Message) -> Obstacle:
    """Gives the obstacle of a fact that the request leaves out. `fact` names it in Japanese."""
    text = f"{fact}が分からないため、試算できません。"
    return obstacle("fact_missing", text, joined(": ", [field, detail]), field)
