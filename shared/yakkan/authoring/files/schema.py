"""The JSON Schema of a terms file, as an editor's YAML parser sees the file."""

import json
from typing import Any

from pydantic import Field
from pydantic.json_schema import GenerateJsonSchema

from yakkan.authoring.examples import Example
from yakkan.core.fields import NUMBER_SCHEMA
from yakkan.terms.model import Terms

_NULL = {"type": "null"}


class TermsWithExamples(Terms):
    """One version of one retailer's supply terms."""

    examples: tuple[Example, ...] = Field(
        (), description="Bills that the file must give. The check runs them."
    )


class _ForEditors(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def str_schema(self, schema: Any) -> dict[str, Any]:
        # An editor takes `clause: 38` for a number, where yakkan keeps its text.
        found = super().str_schema(schema)
        return found if "pattern" in found else found | {"type": ["string", "number"]}

    def dict_schema(self, schema: Any) -> dict[str, Any]:
        found = super().dict_schema(schema)
        return found | {"additionalProperties": False} if "patternProperties" in found else found

    def tagged_union_schema(self, schema: Any) -> dict[str, Any]:
        return {"oneOf": super().tagged_union_schema(schema)["oneOf"]}

    def sort(self, value: dict[str, Any], parent_key: str | None = None) -> dict[str, Any]:
        return value


def terms_schema() -> dict[str, Any]:
    """In draft 7, which more editors know than any later one."""
    schema = TermsWithExamples.model_json_schema(
        ref_template="#/definitions/{model}", schema_generator=_ForEditors
    )
    definitions = dict(sorted(schema.pop("$defs").items()))  # Their order depends on what was built before.
    header = {"$schema": "http://json-schema.org/draft-07/schema#"}
    return {**header, **_tidied(schema), "title": "yakkan terms", "definitions": _tidied(definitions)}


def schema_text() -> str:
    return json.dumps(terms_schema(), ensure_ascii=False, indent=1) + "\n"


def _tidied(node: Any) -> Any:
    """Makes a choice between scalar types one type, for which editors give clearer messages."""
    if isinstance(node, list):
        return [_tidied(each) for each in node]
    if not isinstance(node, dict):
        return node
    tidy = {k: _tidied(value) for k, value in node.items() if (k, value) != ("default", None)}
    plain, spelled = NUMBER_SCHEMA["anyOf"]
    if plain in (choices := tidy.get("anyOf", ())) and spelled in choices:
        number = spelled | {"type": ["number", "string"]}
        choices = tidy["anyOf"] = [number, *(each for each in choices if each not in (plain, spelled))]
    if choices and choices[1:] in ([], [_NULL]) and isinstance(choices[0].get("type"), list):
        del tidy["anyOf"]
        return choices[0] | {"type": choices[0]["type"] + ["null"] * (_NULL in choices)} | tidy
    return tidy
