"""Reading a terms file."""

import codecs
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import ValidationError

from yakkan.core.fields import MAX_ERRORS_REPORTED, Location, field_path
from yakkan.core.problems import FieldError, Problem, ProblemCode
from yakkan.platform.yaml_text import Lines, NotYaml, read_yaml
from yakkan.terms.errors import PlacedError
from yakkan.terms.model import Terms

MAX_TERMS_FILE_BYTES = 256 * 1024

Severity = Literal["fault", "warning"]


class Finding(NamedTuple):
    """A fault keeps a file from being used. A warning is of something that is allowed, but unlikely."""

    file: Path
    line: int | None
    field: str
    detail: str
    severity: Severity = "fault"

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else str(self.file)
        return ": ".join(
            filter(None, (place, "warning" * (self.severity == "warning"), self.field, self.detail))
        )


class BrokenTerms(Problem):
    def __init__(self, findings: Sequence[Finding], code: ProblemCode = "invalid_request") -> None:
        shown = findings[:MAX_ERRORS_REPORTED]
        more = ["and more, which `yakkan terms check` lists"] if len(findings) > len(shown) else []
        super().__init__(
            code, "\n".join([*map(str, shown), *more]), [FieldError(f.field, f.detail) for f in shown]
        )
        self.findings = findings


class TermsFile:
    """Its example bills are no part of the terms: they are not stored, and pricing never looks at them."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.document: Any
        self._lines: Lines
        try:
            self.document, self._lines = read_yaml(_text(path))
        except NotYaml as fault:
            raise BrokenTerms([Finding(path, fault.line, "", fault.cause)], fault.code) from None
        except Problem as problem:
            raise BrokenTerms([Finding(path, None, "", problem.detail)], problem.code) from None
        self.examples = self.document.pop("examples", None) if isinstance(self.document, dict) else None

    def terms(self) -> Terms:
        try:
            return Terms.model_validate(self.document)
        except ValidationError as error:
            from yakkan.terms.files.plain_errors import plain_errors

            raise BrokenTerms(self.findings(plain_errors(error, Terms))) from None

    def blanks(self) -> list[PlacedError]:
        """`cap:` with its figure forgotten reads as no cap."""
        return [(at, "has no value, so it counts as left out") for at in self._lines.blank]

    def findings(self, slips: Sequence[PlacedError], severity: Severity = "fault") -> list[Finding]:
        """In the order of their lines. What aliases repeat is said once."""
        found: dict[tuple[int, Location, str], Finding] = {}
        for at, detail in slips:
            line = self._lines.of(at)
            found.setdefault(
                (line, at[-1:], detail), Finding(self.path, line, field_path(at), detail, severity)
            )
        return sorted(found.values(), key=lambda finding: finding.line or 0)


def read_terms_file(path: Path) -> Terms:
    """Raises `BrokenTerms`."""
    return TermsFile(path).terms()


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_TERMS_FILE_BYTES + 1)
    except OSError as error:
        raise Problem("invalid_request", f"cannot be read: {error.strerror}") from None
    if len(data) > MAX_TERMS_FILE_BYTES:
        raise Problem("too_large", f"a terms file may be at most {MAX_TERMS_FILE_BYTES:,} bytes")
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    line = 1
    for encoding in ("utf-16",) if is_utf16 else ("utf-8-sig", "cp932"):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            line = max(line, error.object.count(b"\n", 0, error.start) + 1)
    raise NotYaml(line, "is not text in UTF-8, UTF-16 or cp932; save it as UTF-8")
