"""Reading a terms file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import ValidationError

from yakkan.core.fields import MAX_ERRORS_REPORTED, Location, field_path
from yakkan.core.messages import Message, joined, message
from yakkan.core.problems import FieldError, Problem, ProblemCode
from yakkan.platform.text import NotText, decode
from yakkan.platform.yaml_text import Lines, NotYaml, read_yaml
from yakkan.terms.errors import PlacedError
from yakkan.terms.model import Terms

MAX_TERMS_FILE_BYTES = 256 * 1024

Severity = Literal["fault", "warning"]


class Finding(NamedTuple):
    """An error, which keeps a file from being used, or a warning of what is allowed but unlikely."""

    file: Path
    line: int | None
    field: str
    detail: Message
    severity: Severity = "fault"

    def text(self) -> Message:
        """Gives it as one line, which starts with its place."""
        place = f"{self.file}:{self.line}" if self.line else str(self.file)
        warning = message("warning") if self.severity == "warning" else ""
        return joined(": ", filter(None, (place, warning, self.field, self.detail)))

    def __str__(self) -> str:
        return self.text()


class BrokenTerms(Problem):
    """Raised for terms that cannot be used, with all that was found in them."""

    def __init__(self, findings: Sequence[Finding], code: ProblemCode = "invalid_request") -> None:
        shown = findings[:MAX_ERRORS_REPORTED]
        more = [message("and more, which `yakkan terms check` lists")] if len(findings) > len(shown) else []
        super().__init__(
            code,
            joined("\n", [*map(Finding.text, shown), *more]),
            [FieldError(f.field, f.detail) for f in shown],
        )
        self.findings = findings


class TermsFile:
    """A terms file, read as YAML. Its example bills are kept apart: they are neither stored nor priced."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.document: Any
        self._lines: Lines
        try:
            self.document, self._lines = read_yaml(_text(path))
        except NotYaml as error:
            raise BrokenTerms([Finding(path, error.line, "", error.cause)], error.code) from None
        except Problem as problem:
            raise BrokenTerms([Finding(path, None, "", problem.detail)], problem.code) from None
        self.examples = self.document.pop("examples", None) if isinstance(self.document, dict) else None

    def terms(self) -> Terms:
        """Gives the file's terms. Raises `BrokenTerms`."""
        try:
            return Terms.model_validate(self.document)
        except ValidationError as error:
            from yakkan.terms.files.plain_errors import plain_errors

            raise BrokenTerms(self.findings(plain_errors(error, Terms))) from None

    def blanks(self) -> list[PlacedError]:
        """Finds the keys with no value: `cap:` with its figure forgotten reads as no cap."""
        return [(at, message("has no value, so it counts as left out")) for at in self._lines.blank]

    def findings(self, errors: Sequence[PlacedError], severity: Severity = "fault") -> list[Finding]:
        """Gives each error its line, in the order of the lines. What aliases repeat is said once."""
        found: dict[tuple[int, Location, str], Finding] = {}
        for at, detail in errors:
            line = self._lines.of(at)
            found.setdefault(
                (line, at[-1:], detail), Finding(self.path, line, field_path(at), detail, severity)
            )
        return sorted(found.values(), key=lambda finding: finding.line or 0)


def read_terms_file(path: Path) -> Terms:
    """Reads the terms in a file. Raises `BrokenTerms`."""
    return TermsFile(path).terms()


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_TERMS_FILE_BYTES + 1)
    except OSError as error:
        raise Problem("invalid_request", message("cannot be read: {cause}", cause=error.strerror)) from None
    if len(data) > MAX_TERMS_FILE_BYTES:
        raise Problem(
            "too_large", message("a terms file may be at most {most:,} bytes", most=MAX_TERMS_FILE_BYTES)
        )
    try:
        return decode(data)
    except NotText as error:
        raise NotYaml(
            error.line, message("is not text in UTF-8, UTF-16 or cp932; save it as UTF-8")
        ) from None
