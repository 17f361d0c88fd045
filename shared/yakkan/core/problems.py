"""Refusals, as RFC 9457 problem documents."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from yakkan.core.messages import Message, joined

ProblemCode = Literal[
    "invalid_request",
    "contract_not_allowed",
    "incomplete_usage",
    "no_terms_in_force",
    "rate_not_published",
    "too_large",
    "not_found",
    "conflict",
]

STATUS_AND_TITLE: dict[ProblemCode, tuple[int, str]] = {
    "invalid_request": (400, "The request is not valid"),
    "contract_not_allowed": (422, "The plan does not offer this contract"),
    "incomplete_usage": (422, "The usage does not cover the billed days"),
    "no_terms_in_force": (422, "No version of the terms is in force"),
    "rate_not_published": (422, "A unit price is not published"),
    "too_large": (413, "The input is too large"),
    "not_found": (404, "Not found"),
    "conflict": (409, "This conflicts with what is stored"),
}


class FieldError(NamedTuple):
    """One field at fault. `field` is a path such as `contract.changes[0].from`."""

    field: str
    detail: Message


class Problem(Exception):
    """Input that is refused. `detail` says what to change, and never quotes a contract's prices."""

    def __init__(self, code: ProblemCode, detail: Message, errors: Sequence[FieldError] = ()) -> None:
        super().__init__(code, detail, errors)
        self.code = code
        self.detail = detail
        self.errors = tuple(errors)

    @classmethod
    def at(cls, field: str, detail: Message, code: ProblemCode = "invalid_request") -> "Problem":
        return cls(code, joined(": ", [field, detail]), [FieldError(field, detail)])

    def within(self, place: str) -> "Problem":
        """The same problem, said of a file or a row."""
        return Problem(self.code, joined(": ", [place, self.detail]), self.errors)

    def __str__(self) -> str:
        return self.detail

    @property
    def status(self) -> int:
        return STATUS_AND_TITLE[self.code][0]

    def document(self) -> dict[str, Any]:
        status, title = STATUS_AND_TITLE[self.code]
        return {
            "type": f"urn:yakkan:problem:{self.code}",
            "title": title,
            "status": status,
            "code": self.code,
            "detail": _encodable(self.detail),
            "errors": [{"field": _encodable(f.field), "detail": _encodable(f.detail)} for f in self.errors],
        }


def not_allowed(field: str, detail: Message) -> Problem:
    return Problem.at(field, detail, "contract_not_allowed")


def _encodable(text: str) -> str:
    # JSON can spell half a surrogate pair, which UTF-8 cannot carry back.
    return text.encode("utf-8", "replace").decode()
