"""Clients for AWS services. Region, credentials and endpoint come from the usual AWS settings."""

from functools import cache
from typing import Any

import boto3
from botocore.config import Config

# Three attempts that all time out still end within the shortest function timeout, 25 seconds.
_CONFIG = Config(connect_timeout=2, read_timeout=5, retries={"mode": "standard", "total_max_attempts": 3})


@cache
def client(service: str) -> Any:
    """Gives one client a service for the life of a function, so that connections are reused."""
    return boto3.client(service, config=_CONFIG)  # type: ignore[call-overload]
