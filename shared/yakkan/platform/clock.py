"""The date and time that the apps, routes and workers hand to the use cases."""

from datetime import UTC, date, datetime

from yakkan.core.calendar import JAPAN


def now() -> datetime:
    return datetime.now(UTC)


def today() -> date:
    return datetime.now(JAPAN).date()
