"""Regular expressions that are compiled on first use.

A price reads the bundled rate files, which need few of the readers' patterns. Compiling them all would
cost the one-request row a twentieth of its time.
"""

import re
from typing import cast


class _Deferred:
    def __init__(self, text: str) -> None:
        self._text = text

    def __getattr__(self, name: str) -> object:
        found = getattr(re.compile(self._text), name)
        setattr(self, name, found)
        return found


def pattern(text: str) -> re.Pattern[str]:
    """Gives a stand-in with the compiled pattern's methods."""
    return cast(re.Pattern[str], _Deferred(text))
