"""The date that the entry points hand to the use cases."""

from datetime import date, datetime

from yakkan.core.calendar import JAPAN


def today() -> date:
    return datetime.now(JAPAN).date()
