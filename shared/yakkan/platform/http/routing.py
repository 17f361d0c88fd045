"""Routes as data, so that one declaration is served, checked against the template and documented."""

import base64
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Literal, NamedTuple, TypeAlias, TypeVar

from pydantic import BaseModel

from yakkan.core.fields import ModelT, parse
from yakkan.core.messages import message
from yakkan.core.problems import Problem, ProblemCode
from yakkan.core.records import Record
from yakkan.platform.json_text import read_json

Access = Literal["partner", "operator"]
Method = Literal["GET", "POST", "PUT", "DELETE"]
Dependencies = TypeVar("Dependencies")


class Call(NamedTuple):
    """One request. `path` holds the values of the route's `{placeholders}`."""

    event: Mapping[str, Any]
    path: Mapping[str, str]

    @property
    def caller(self) -> str | None:
        """Gives the ARN that signed the request, on an operator route."""
        arn: str | None = (self.event["requestContext"].get("identity") or {}).get("userArn")
        return arn

    def json(self) -> Any:
        """Reads the body, exactly and within the size limit."""
        body = self.event.get("body")
        if not body:
            raise Problem("invalid_request", message("the body is empty; send the request as JSON"))
        if self.event.get("isBase64Encoded"):
            try:
                body = base64.b64decode(body).decode()
            except ValueError:
                raise Problem("invalid_request", message("the body is not UTF-8 text")) from None
        return read_json(body)

    def query(self, model: type[ModelT]) -> ModelT:
        """Reads the query string as that model."""
        for name, values in (self.event.get("multiValueQueryStringParameters") or {}).items():
            if len(values) > 1:
                raise Problem.at(name[:80], message("is given twice; keep one"))
        return parse(model, self.event.get("queryStringParameters") or {})


class Reply(NamedTuple):
    """An answer that is written out already, such as a page or a file."""

    body: str
    media_type: str = "application/json"
    status: int = 200


Responder: TypeAlias = Callable[[Call, Dependencies], Record | Reply]


@dataclass(frozen=True)
class Route(Generic[Dependencies]):
    """One method and path, and the function that answers it.

    The OpenAPI document is made from `body`, `query`, `problems` and the return annotation of `respond`,
    which does its own reading.
    """

    method: Method
    path: str
    access: Access
    summary: str
    respond: Responder[Dependencies]
    body: type[BaseModel] | None
    query: type[BaseModel] | None
    problems: Sequence[ProblemCode]

    @property
    def name(self) -> str:
        return f"{self.method} {self.path}"


class Routes(list[Route[Dependencies]]):
    """Routes with the same access, whose responders need the same things (stores, a clock)."""

    def __init__(self, access: Access) -> None:
        super().__init__()
        self.access = access

    def add(
        self,
        method: Method,
        path: str,
        summary: str,
        *,
        body: type[BaseModel] | None = None,
        query: type[BaseModel] | None = None,
        problems: Sequence[ProblemCode] = (),
    ) -> Callable[[Responder[Dependencies]], Responder[Dependencies]]:
        """Declares the decorated function as a route. `path` is as in template.yaml: `/v1/terms/{terms}`."""

        def register(respond: Responder[Dependencies]) -> Responder[Dependencies]:
            self.append(Route(method, path, self.access, summary, respond, body, query, problems))
            return respond

        return register
