"""Reads the retailer's settings from YAML."""

from typing import IO

from yakkan.core.fields import parse
from yakkan.core.messages import message
from yakkan.core.problems import Problem
from yakkan.customers.settings import Settings
from yakkan.platform.text import NotText, decode
from yakkan.platform.yaml_text import NotYaml, read_yaml

MAX_SETTINGS_BYTES = 100_000


def read_settings(stream: IO[bytes]) -> Settings:
    """Gives the settings in a file, or raises `Problem`."""
    data = stream.read(MAX_SETTINGS_BYTES + 1)
    if len(data) > MAX_SETTINGS_BYTES:
        raise Problem("too_large", message("settings may be at most {most:,} bytes", most=MAX_SETTINGS_BYTES))
    try:
        document, _ = read_yaml(decode(data))
    except NotText:
        raise Problem(
            "invalid_request", message("is not text in UTF-8, UTF-16 or cp932; save it as UTF-8")
        ) from None
    except NotYaml as error:
        raise Problem(
            error.code, message("line {line}: {cause}", line=error.line, cause=error.cause)
        ) from None
    return parse(Settings, document)
