"""JSON Schemas of the requests and answers."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaMode, JsonSchemaValue

from yakkan.core.fields import Model

_NULL = {"type": "null"}
_SCHEMAS = "#/components/schemas/"


class _Schemas(GenerateJsonSchema):
    def model_schema(self, schema: Any) -> JsonSchemaValue:
        """Leaves an answer open to new fields. A request within one is as it was stored, without defaults."""
        found, kind = super().model_schema(schema), schema["cls"]
        if self.mode == "validation":
            return found
        if found.pop("additionalProperties", False):
            found["additionalProperties"] = True  # It has other fields already, which the terms name.
        if issubclass(kind, Model):
            found["title"] = f"Stored{kind.__name__}"
            found["required"] = [
                field.alias or name for name, field in kind.model_fields.items() if field.is_required()
            ]
        return found

    def model_field_schema(self, schema: Any) -> JsonSchemaValue:
        """Does not offer null for a field that is left out instead."""
        found, left_out = super().model_field_schema(schema), schema.get("serialization_exclude_if")
        if self.mode == "serialization" and _NULL in found.get("anyOf", ()) and left_out and left_out(None):
            others = [each for each in found.pop("anyOf") if each != _NULL]
            return found | (others[0] if len(others) == 1 else {"anyOf": others})
        return found

    def field_is_required(self, field: Any, total: bool) -> bool:
        """Says that an answer has every field, default or not, except one that it leaves out when empty."""
        if self.mode == "serialization":
            return field.get("serialization_exclude_if") is None
        return super().field_is_required(field, total)

    def default_schema(self, schema: Any) -> JsonSchemaValue:
        """Leaves a default out of an answer's schema, where it would tell a client nothing."""
        if self.mode == "serialization":
            return self.generate_inner(schema["schema"])
        return super().default_schema(schema)

    def handle_ref_overrides(self, json_schema: JsonSchemaValue) -> JsonSchemaValue:
        """Keeps a field's description even where its class has the same one."""
        return json_schema

    def field_title_should_be_set(self, schema: object) -> bool:
        return False

    def sort(self, value: JsonSchemaValue, parent_key: str | None = None) -> JsonSchemaValue:
        """Keeps the fields in the order of their class."""
        return value


def schemas_of(requests: Iterable[Any], answers: Iterable[Any]) -> tuple[dict[Any, Any], dict[str, Any]]:
    """Gives a schema for each type, and the schemas that those refer to, each named as its class is."""
    modes: dict[Any, JsonSchemaMode] = dict.fromkeys(requests, "validation")
    modes |= dict.fromkeys(answers, "serialization")
    found, definitions = TypeAdapter.json_schemas(
        [(shape, mode, TypeAdapter(shape)) for shape, mode in modes.items()],
        ref_template=_SCHEMAS + "{model}",
        schema_generator=_Schemas,
    )
    titles = {key: schema["title"] for key, schema in definitions["$defs"].items()}
    if shared := [title for title, count in Counter(titles.values()).items() if count > 1]:
        raise ValueError(f"a client needs a name for each class, so rename one of each of {shared}")

    def by_title(schema: Any) -> Any:
        # Pydantic's own keys depend on what else is in the document.
        text = re.sub(f'(?<={_SCHEMAS})[^"]+', lambda key: titles[key[0]], json.dumps(schema))
        return json.loads(text)

    named = {titles[key]: by_title(schema) for key, schema in definitions["$defs"].items()}
    return {shape: by_title(schema) for (shape, _), schema in found.items()}, dict(sorted(named.items()))


def schema_of(value: Any) -> dict[str, Any]:
    """Gives the schema of a parameter, or of a model of them."""
    return TypeAdapter(value).json_schema(schema_generator=_Schemas)
