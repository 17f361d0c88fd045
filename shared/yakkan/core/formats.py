"""The version that every stored format carries. docs/compatibility.md says how a format changes."""

from typing import Annotated

from yakkan.core.codec import Codec
from yakkan.core.messages import message


def check_format(version: object, latest: int = 1) -> int:
    """Gives the version, read from a number or its text. Raises `ValueError` unless this release knows it."""
    known = [str(each) for each in range(1, latest + 1)]
    if str(version) not in known:
        raise ValueError(
            message("must be {known}; a later format needs a later yakkan", known=", ".join(known))
        )
    return int(str(version))


FirstFormat = Annotated[int, Codec(check_format, int, {"const": 1, "type": "integer"})]
