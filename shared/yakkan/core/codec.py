"""Field types that are read and written by functions of ours."""

from collections.abc import Callable
from copy import deepcopy
from typing import Any

from pydantic_core import core_schema

MONTH_SCHEMA: dict[str, Any] = {"type": "string", "pattern": "^[0-9]{4}-(0[1-9]|1[0-2])$"}


class Codec:
    """Gives a field type its reader, its writer and the JSON Schema of what they read and write.

    `PlainValidator` would also build a schema for the type itself, which took a fifth of start-up.
    """

    def __init__(
        self, read: Callable[[Any], object], write: Callable[[Any], object], schema: dict[str, Any]
    ) -> None:
        self._read, self._write, self._schema = read, write, schema

    def __get_pydantic_core_schema__(self, source: object, handler: object) -> core_schema.CoreSchema:
        serialization = core_schema.plain_serializer_function_ser_schema(self._write)
        return core_schema.no_info_plain_validator_function(self._read, serialization=serialization)

    def __get_pydantic_json_schema__(self, schema: object, handler: object) -> dict[str, Any]:
        return deepcopy(self._schema)
