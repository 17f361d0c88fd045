"""A deployed stack, found by its name. Its CloudFormation outputs name everything in it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import boto3
from botocore.config import Config
from botocore.exceptions import ClientError

from yakkan.core.problems import Problem
from yakkan.platform.storage.dynamodb import DynamoTable

_CONFIG = Config(connect_timeout=5, retries={"mode": "standard"})


@dataclass(frozen=True)
class Stack:
    name: str
    outputs: Mapping[str, str]
    session: boto3.Session
    _clients: dict[str, Any] = field(default_factory=dict, repr=False)

    @classmethod
    def find(cls, name: str, session: boto3.Session | None = None) -> Self:
        session = session or boto3.Session()
        try:
            found = session.client("cloudformation", config=_CONFIG).describe_stacks(StackName=name)[
                "Stacks"
            ][0]
        except ClientError as error:
            if error.response["Error"]["Code"] != "ValidationError":
                raise
            detail = f"no stack is named {name} in {session.region_name}; check the name, region and profile"
            raise Problem("not_found", detail) from None
        return cls(
            name, {each["OutputKey"]: each["OutputValue"] for each in found.get("Outputs", [])}, session
        )

    def output(self, key: str) -> str:
        if key not in self.outputs:
            detail = f"stack {self.name} has no output {key}; deploy this release of yakkan to it first"
            raise Problem("not_found", detail)
        return self.outputs[key]

    def client(self, service: str) -> Any:
        if service not in self._clients:
            self._clients[service] = self.session.client(service, config=_CONFIG)  # type: ignore[call-overload]
        return self._clients[service]

    def table(self, output: str) -> DynamoTable:
        return DynamoTable(self.client("dynamodb"), self.output(output))
