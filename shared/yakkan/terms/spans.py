"""Lengths of time in a terms file."""

from typing import Annotated

from pydantic import Field

from yakkan.core.fields import Count

Days = Annotated[Count, Field(le=366)]
Months = Annotated[Count, Field(le=120)]
