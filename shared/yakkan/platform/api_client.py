"""Calls a stack's REST API."""

from collections.abc import Mapping
from http.client import HTTPException
from typing import Any, NamedTuple
from urllib.error import URLError
from urllib.request import HTTPErrorProcessor, Request, build_opener

from botocore.auth import SigV4Auth
from botocore.awsrequest import AWSRequest
from botocore.exceptions import (
    ConnectionClosedError,
    EndpointConnectionError,
    NoCredentialsError,
    ReadTimeoutError,
)

from yakkan.platform.json_text import read_json
from yakkan.platform.stack import Stack

TIMEOUT_SECONDS = 60


class Response(NamedTuple):
    """An answer of any status. The names in `headers` are in lower case."""

    status: int
    headers: Mapping[str, str]
    text: str

    def json(self) -> Any:
        """Reads the body, with its numbers exact."""
        return read_json(self.text)


class _AnyStatus(HTTPErrorProcessor):
    """Hands back every answer as it came. Following a redirect would take a key or a signature elsewhere."""

    def http_response(self, request: Request, response: Any) -> Any:
        return response

    https_response = http_response


def send(
    method: str, url: str, body: str | None = None, headers: Mapping[str, str] | None = None
) -> Response:
    """Sends one request, through the environment's proxy if it names one.

    With no answer it raises what boto3 would, so that callers treat the API as they do the rest of AWS.
    """
    data = None if body is None else body.encode()
    request = Request(url, data, _content_type(body) | dict(headers or {}), method=method)
    try:
        with build_opener(_AnyStatus).open(request, timeout=TIMEOUT_SECONDS) as response:
            received = {name.lower(): ", ".join(response.headers.get_all(name)) for name in response.headers}
            return Response(response.status, received, response.read().decode(errors="replace"))
    except URLError as error:
        raise EndpointConnectionError(endpoint_url=url) from error
    except TimeoutError as error:
        raise ReadTimeoutError(endpoint_url=url) from error
    except (OSError, HTTPException) as error:
        raise ConnectionClosedError(endpoint_url=url) from error


def send_signed(stack: Stack, method: str, path: str, body: str | None = None) -> Response:
    """Calls an operator route with the IAM credentials that found the stack."""
    credentials = stack.session.get_credentials()
    if credentials is None:
        raise NoCredentialsError
    url = stack.output("ApiUrl") + path
    # boto3 has no call that signs a request to an API of one's own, so botocore's signer is used.
    request = AWSRequest(method=method, url=url, headers=_content_type(body), data=(body or "").encode())
    signer = SigV4Auth(credentials.get_frozen_credentials(), "execute-api", stack.session.region_name)
    signer.add_auth(request)
    return send(method, url, body, dict(request.headers.items()))


def _content_type(body: str | None) -> dict[str, str]:
    return {} if body is None else {"Content-Type": "application/json"}
