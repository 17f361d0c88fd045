"""The dates, amounts and notes that answer a question about a contract."""

import datetime

from pydantic import Field

from yakkan.core.money import Yen
from yakkan.core.records import Line, Record
from yakkan.terms.citation import Citation


class ContractDate(Record):
    """A day that the terms set, such as a deadline or the end of supply."""

    date: datetime.date = Field(description="The day.")
    label: str = Field(description="What the customer reads, in Japanese.")
    clause: str = Field(description="The provision that sets it.")
    working: str = Field(description="How it was counted.")


class ContractNote(Record):
    """A remark on an answer about a contract."""

    code: str = Field(description="What kind of remark it is. Programs branch on this.")
    clause: str = Field(description="The provision that it is about.")
    text: str = Field(description="What the customer reads, in Japanese.")


class ContractAnswer(Citation):
    """The answer to one question about a contract."""

    question: str = Field(description="The request's field that asked it, such as `leave`.")
    dates: dict[str, ContractDate] = Field(
        description="The days that follow, by a code such as `supply_end`."
    )
    total: Yen = Field(description="What is owed, in yen. It is the sum of `lines`.")
    lines: tuple[Line, ...] = Field(description="Each fee, settlement or penalty.")
    notes: tuple[ContractNote, ...] = Field(description="Remarks on this answer.")
