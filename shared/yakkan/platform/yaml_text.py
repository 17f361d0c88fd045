"""YAML as plain data.

Scalars stay text, apart from true, false and null: the schema then reads `30.27` exactly, and `38` as the
clause it names. The document is built from the parser's events, so no tag can run code and nothing that
nests or repeats without bound is ever expanded.
"""

from collections.abc import Iterator
from typing import Any

import yaml

from yakkan.core.fields import Location
from yakkan.core.messages import Message, message, verbatim
from yakkan.core.problems import Problem, ProblemCode

MAX_VALUES = 200_000
MAX_DEPTH = 30

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}
_MERGE = "<<"
_TYPED_BY_MISTAKE = {
    "\t": message("indent with spaces, not tabs"),
    "\u3000": message("this line has a full-width space; use ordinary ones"),
    "\xa0": message("this line has a no-break space; use ordinary ones"),
    "```": message("delete this line of backticks"),
    "：": message("this line has a full-width colon; use an ordinary colon and a space"),
}


class NotYaml(Problem):
    """Raised for text that is not YAML of the plain kind."""

    def __init__(self, line: int, cause: Message, code: ProblemCode = "invalid_request") -> None:
        super().__init__(code, message("line {line}: {cause}", line=line, cause=cause))
        self.line, self.cause = line, cause


class Lines:
    """Where each value is written."""

    def __init__(self) -> None:
        self.written: dict[Location, int] = {}
        self.aliases: dict[Location, Location] = {}
        self.blank: list[Location] = []

    def of(self, location: Location) -> int:
        """Gives a value's line, through aliases and merges. One not written has the line of its holder."""
        at: Location = ()
        for step in location:
            holder = at
            while (*holder, step) not in self.written:
                if holder in self.aliases:
                    holder = self.aliases[holder]
                elif (*holder, _MERGE) in self.written:
                    holder = (*holder, _MERGE)
                else:
                    return self.written[at]
            at = (*holder, step)
        return self.written[at]


def read_yaml(text: str) -> tuple[Any, Lines]:
    """Gives the document and the line of each value. Raises `NotYaml`."""
    try:
        reader = _Reader(yaml.parse(text, Loader=_LOADER))
        return reader.document(), reader.lines
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text.split("\n")) from None
    except yaml.reader.ReaderError as error:
        character = error.character if isinstance(error.character, int) else ord(error.character)
        line = text.partition(chr(character))[0].count("\n") + 1
        raise NotYaml(
            line, message("has the control character U+{code:04X}; delete it", code=character)
        ) from None


def _syntax_error(error: yaml.MarkedYAMLError, lines: list[str]) -> NotYaml:
    found = error.problem_mark.line if error.problem_mark else 0
    began = error.context_mark.line if error.context_mark else found
    context, problem = error.context or "", error.problem or ""
    if "flow" in context or "quoted" in context:
        line, cause = (
            began,
            message("a bracket or quote that opens here is not closed, or a comma is missing in it"),
        )
    elif "simple key" in context:
        line, cause = began, message("a name needs a colon and a space after it")
    elif "mapping values" in problem:
        line = found
        cause = message(
            "check the indentation and the colon of this line and the one above; quote text that has `: `"
        )
    elif "block" in context:
        line, cause = found, message("this line is not indented like the others of its list or section")
    else:
        line, cause = found, verbatim(problem)
    text = lines[line].partition("#")[0] if line < len(lines) else ""
    cause = next((hint for mark, hint in _TYPED_BY_MISTAKE.items() if mark in text), cause)
    return NotYaml(line + 1, message("not valid YAML: {cause}", cause=cause))


class _Reader:
    def __init__(self, events: Iterator[yaml.Event]) -> None:
        self._events = events
        self._anchors: dict[str, tuple[Any, int, Location]] = {}
        self._values = 0
        self.lines = Lines()

    def document(self) -> Any:
        documents: list[Any] = []
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                if documents:
                    raise _refusal(event, message("a second document begins; keep one in each file"))
                documents.append(self._value(event, ()))
        if not documents:
            raise NotYaml(1, message("the file is empty"))
        return documents[0]

    def _value(self, event: Any, at: Location) -> Any:
        self.lines.written.setdefault(at, event.start_mark.line + 1)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise _refusal(event, message("*{name} names no earlier &{name}", name=event.anchor))
            value, size, self.lines.aliases[at] = self._anchors[event.anchor]
            self._count(event, size)
            return value
        if event.tag:
            raise _refusal(
                event, message("the tag {tag} is not allowed; write the plain value", tag=event.tag)
            )
        if len(at) > MAX_DEPTH:
            raise _refusal(event, message("is nested too deeply"))
        before = self._values
        self._count(event, 1)
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style else _WORDS.get(event.value.lower(), event.value)
            if not (event.style or event.value):
                self.lines.blank.append(at)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._value(item, (*at, index)) for index, item in enumerate(self._until_end())]
        else:
            value = self._mapping(at)
        if event.anchor:
            self._anchors[event.anchor] = value, self._values - before, at
        return value

    def _mapping(self, at: Location) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for key in self._until_end():
            if not isinstance(key, yaml.ScalarEvent):
                raise _refusal(key, message("a key must be plain text"))
            if key.tag:
                raise _refusal(
                    key, message("the tag {tag} is not allowed; write the plain name", tag=key.tag)
                )
            if key.value in fields:
                raise _refusal(key, message("{name} is given twice; keep one", name=key.value))
            self.lines.written[*at, key.value] = key.start_mark.line + 1 if key.start_mark else 1
            fields[key.value] = self._value(next(self._events), (*at, key.value))
            if key.value == _MERGE and not isinstance(fields[_MERGE], dict):
                raise _refusal(key, message("<< takes one mapping, such as *name"))
        return {**fields.pop(_MERGE, {}), **fields}

    def _until_end(self) -> Iterator[yaml.Event]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _count(self, event: yaml.Event, values: int) -> None:
        self._values += values
        if self._values > MAX_VALUES:
            raise _refusal(
                event, message("the file expands to over {most:,} values", most=MAX_VALUES), "too_large"
            )


def _refusal(event: yaml.Event, cause: Message, code: ProblemCode = "invalid_request") -> NotYaml:
    return NotYaml(event.start_mark.line + 1 if event.start_mark else 1, cause, code)
