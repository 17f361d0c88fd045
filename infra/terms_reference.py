"""Writes the pages that are generated from the terms model: `python -m infra.terms_reference`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from yakkan.authoring.files.schema import schema_text, terms_schema
from yakkan.terms.charges import Charge

DOCS = Path(__file__).parents[1] / "docs"

_HEAD = """# Keys of a terms file

Generated from the model by `python -m infra.terms_reference`.
[Terms files](terms-files.md) explains the format. A key in bold is required.
A section that says so also takes these rule keys or charge keys:

| Keys | Key | Value | Meaning |
|---|---|---|---|"""
_SHARED = {
    "clause": "rule",
    "reading": "rule",
    **dict.fromkeys(("code", "label", "option", "rounding"), "charge"),
}
_BY_PATTERN = {"^[+-]": "number", "^[a-z][a-z0-9_-]": "name", "^[a-z]": "series", "^[0-9]{2}-": "MM-DD"}
_EXAMPLE = "[example bill](terms-files.md#example-bills)"


class _Page:
    def __init__(self) -> None:
        self.root = terms_schema()
        self.definitions: dict[str, Any] = self.root["definitions"]
        self.linked: list[str] = []

    def lines(self) -> Iterator[str]:
        yield _HEAD
        for key, group in _SHARED.items():
            field = self.definitions["FixedDiscount"]["properties"][key]
            name = f"**`{key}`**" if key == "clause" else f"`{key}`"
            yield f"| {group} | {name} | {self.value(field)} | {Charge.model_fields[key].description} |"
        yield from self.section("The file", self.root)
        for name in self.linked:  # It grows as sections name others.
            yield from self.section(self.title(name), self.definitions[name])

    def title(self, name: str) -> str:
        kind = self.definitions[name]["properties"].get("kind")
        return f"kind {kind['const']}" if kind else name

    def section(self, title: str, model: dict[str, Any]) -> Iterator[str]:
        fields = {key: field for key, field in model["properties"].items() if key != "kind"}
        notes = [" ".join(model.get("description", "").split())]
        if "kind" in model["properties"] and "code" in fields:
            code, label = (fields[key].get("default") for key in ("code", "label"))
            notes.append(
                f"Rule and charge keys; code `{code}`, " + (f"label {label}." if label else "**`label`**.")
            )
            fields = {key: field for key, field in fields.items() if key not in _SHARED}
        elif "clause" in fields:
            notes.append("Rule keys.")
            fields = {key: field for key, field in fields.items() if _SHARED.get(key) != "rule"}
        yield f"\n## {title}"
        if note := " ".join(filter(None, notes)):
            yield f"\n{note}"
        if fields:
            yield "\n| Key | Value | Default | Meaning |\n|---|---|---|---|"
        for key, field in fields.items():
            name = f"**`{key}`**" if key in model.get("required", ()) else f"`{key}`"
            yield f"| {name} | {self.value(field)} | {_default(field)} | {field.get('description', '')} |"

    def value(self, field: dict[str, Any]) -> str:
        if choices := field.get("oneOf") or field.get("anyOf"):
            named = (self.value(each) for each in choices if each != {"type": "null"})
            return ", ".join(dict.fromkeys(named))
        if "$ref" in field:
            return self.link(field["$ref"].rpartition("/")[2])
        if "enum" in field or "const" in field:
            return ", ".join(f"`{each}`" for each in field.get("enum") or [field["const"]])
        if "items" in field:
            return f"list of {self.value(field['items'])}"
        if field["type"] == "object":
            [values] = field.get("patternProperties", {"": field["additionalProperties"]}).values()
            return f"map to {self.value(values)}"
        return _scalar(field)

    def link(self, name: str) -> str:
        if name == "Example":
            return _EXAMPLE
        if name not in self.linked:
            self.linked.append(name)
        title = self.title(name)
        return f"[{title.removeprefix('kind ')}](#{title.lower().replace(' ', '-')})"


def _scalar(field: dict[str, Any]) -> str:
    if pattern := field.get("pattern"):
        other = "`contract.NAME`" if "contract" in pattern else "hours"
        return next((name for start, name in _BY_PATTERN.items() if pattern.startswith(start)), other)
    return "true or false" if field["type"] == "boolean" else "day" if "format" in field else "text"


def _default(field: dict[str, Any]) -> str:
    default = field.get("default", [])
    if isinstance(default, list):
        return "all" if len(default) >= 10 else ", ".join(default)
    return default if isinstance(default, str) else json.dumps(default)


def generated() -> dict[Path, str]:
    return {
        DOCS / "terms-keys.md": "\n".join(_Page().lines()) + "\n",
        DOCS / "terms.schema.json": schema_text(),
    }


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8")
