"""Warnings about an input, which the JSON calls `doubts`."""

from typing import Annotated

from pydantic import ConfigDict

from yakkan.core.fields import Codec
from yakkan.core.messages import Message, verbatim
from yakkan.core.records import Record


def _read(text: str) -> Message:
    return text if isinstance(text, Message) else verbatim(text)


# A plain `str` field would drop the template that a translation needs.
MessageText = Annotated[Message, Codec(_read, str, {"type": "string"})]


class WithWarnings(Record):
    """A result that is made with `warnings`, and is written and read with `doubts`."""

    model_config = ConfigDict(validate_by_name=True)
