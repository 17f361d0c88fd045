"""The dates, amounts and notes that answer a question about a contract."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any, TypeVar

from yakkan.core.money import SEN_PER_YEN, yen_text
from yakkan.core.problems import Problem
from yakkan.lifetime.request import ContractRequest
from yakkan.terms.lifetime import Lifetime
from yakkan.terms.model import Terms

Fact = TypeVar("Fact")


@dataclass(slots=True)
class Answer:
    terms: Terms
    request: ContractRequest
    total: int = 0
    dates: dict[str, dict[str, str]] = field(default_factory=dict)
    lines: list[dict[str, str]] = field(default_factory=list)
    notes: list[dict[str, str]] = field(default_factory=list)

    @property
    def rules(self) -> Lifetime:
        return self.terms.contract or Lifetime()

    def rule(self, rule: Fact | None, section: str) -> Fact:
        return self.terms.needed(rule, section, self.request.question[0])

    def add_date(self, code: str, label: str, day: date, clause: str, working: str) -> None:
        self.dates[code] = {"date": day.isoformat(), "label": label, "clause": clause, "working": working}

    def add_line(self, code: str, label: str, yen: int, clause: str, working: str) -> None:
        self.total += yen
        amount = yen_text(yen * SEN_PER_YEN)
        self.lines.append(
            {"code": code, "label": label, "amount": amount, "clause": clause, "working": working}
        )

    def add_note(self, code: str, clause: str, text: str) -> None:
        self.notes.append({"code": code, "clause": clause, "text": text})

    def document(self) -> dict[str, Any]:
        return {
            **self.terms.citation(),
            "question": self.request.question[0],
            "dates": self.dates,
            "total": self.total,
            "lines": self.lines,
            "notes": self.notes,
        }


def required(fact: Fact | None, path: str, clause: str) -> Fact:
    if fact is None:
        raise Problem.at(path, f"is required ({clause})")
    return fact
