"""Calls a stack's REST API."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from botocore.auth import SigV4Auth
from botocore.awsrequest import AWSRequest
from botocore.exceptions import NoCredentialsError
from botocore.httpsession import URLLib3Session
from botocore.utils import get_environ_proxies

from yakkan.platform.json_text import read_json
from yakkan.platform.stack import Stack

TIMEOUT_SECONDS = 60


class Response(NamedTuple):
    status: int
    headers: Mapping[str, str]
    text: str

    def json(self) -> Any:
        return read_json(self.text)


def send(
    method: str, url: str, body: str | None = None, headers: Mapping[str, str] | None = None
) -> Response:
    return _send(_request(method, url, body, headers or {}))


def send_signed(stack: Stack, method: str, path: str, body: str | None = None) -> Response:
    """Calls an operator route with the IAM credentials that found the stack."""
    credentials = stack.session.get_credentials()
    if credentials is None:
        raise NoCredentialsError
    request = _request(method, stack.output("ApiUrl") + path, body, {})
    SigV4Auth(credentials.get_frozen_credentials(), "execute-api", stack.session.region_name).add_auth(
        request
    )
    return _send(request)


def _request(method: str, url: str, body: str | None, headers: Mapping[str, str]) -> AWSRequest:
    if body is None:
        return AWSRequest(method, url, dict(headers))
    return AWSRequest(method, url, {"Content-Type": "application/json", **headers}, body.encode())


def _send(request: AWSRequest) -> Response:
    session = URLLib3Session(timeout=TIMEOUT_SECONDS, proxies=get_environ_proxies(str(request.url)))
    try:
        response = session.send(request.prepare())
        headers = {name.lower(): value for name, value in response.headers.items()}
        return Response(response.status_code, headers, response.content.decode())
    finally:
        session.close()
