"""Warnings about an input, which the JSON calls `doubts`."""

from pydantic import ConfigDict

from yakkan.core.records import Record


class WithWarnings(Record):
    """A result that is made with `warnings`, and is written and read with `doubts`."""

    model_config = ConfigDict(validate_by_name=True)
