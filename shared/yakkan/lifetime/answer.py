"""An answer about a contract, while the rules are adding to it."""

from dataclasses import dataclass, field
from datetime import date
from typing import TypeVar

from yakkan.core.messages import message
from yakkan.core.money import Yen, to_sen, yen_text
from yakkan.core.problems import Problem
from yakkan.core.records import Line
from yakkan.lifetime.request import ContractRequest
from yakkan.lifetime.result import ContractAnswer, ContractDate, ContractNote
from yakkan.terms.citation import cite
from yakkan.terms.lifetime import Lifetime
from yakkan.terms.model import Terms

Fact = TypeVar("Fact")


@dataclass(slots=True)
class DraftAnswer:
    """The question, its terms, and the dates, amounts and notes found so far."""

    terms: Terms
    request: ContractRequest
    amounts: list[Yen] = field(default_factory=list)
    dates: dict[str, ContractDate] = field(default_factory=dict)
    lines: list[Line] = field(default_factory=list)
    notes: list[ContractNote] = field(default_factory=list)

    @property
    def rules(self) -> Lifetime:
        return self.terms.contract or Lifetime()

    def rule(self, rule: Fact | None, section: str) -> Fact:
        """Gives the rule, or refuses the question if the terms file lacks that section."""
        return self.terms.needed(rule, section, self.request.question[0])

    def add_date(self, code: str, label: str, day: date, clause: str, working: str) -> None:
        self.dates[code] = ContractDate(date=day, label=label, clause=clause, working=working)

    def add_line(self, code: str, label: str, amount: Yen, clause: str, working: str) -> None:
        self.amounts.append(amount)
        text = yen_text(to_sen(amount))
        self.lines.append(Line(code=code, label=label, amount=text, clause=clause, working=working))

    def add_note(self, code: str, clause: str, text: str) -> None:
        self.notes.append(ContractNote(code=code, clause=clause, text=text))

    def finished(self) -> ContractAnswer:
        return ContractAnswer(
            **cite(self.terms),
            question=self.request.question[0],
            dates=self.dates,
            total=Yen(sum(self.amounts)),
            lines=tuple(self.lines),
            notes=tuple(self.notes),
        )


def required(fact: Fact | None, path: str, clause: str) -> Fact:
    """Gives a fact of the request that the clause needs, or raises `Problem` if it is left out."""
    if fact is None:
        raise Problem.at(path, message("is required ({clause})", clause=clause))
    return fact
