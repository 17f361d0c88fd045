"""How long a warm function trusts what it has read."""

import time
from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar, TypeVarTuple

CACHE_SECONDS = 60
CACHE_ENTRIES = 4096

Key = TypeVarTuple("Key")
Value = TypeVar("Value")


def briefly_cached(
    read: Callable[[*Key], Value], clock: Callable[[], float] = time.monotonic
) -> Callable[[*Key], Value]:
    """`read`, with each answer kept for at most `CACHE_SECONDS`. A miss is kept like any other answer."""

    @lru_cache(maxsize=CACHE_ENTRIES)
    def read_during(interval: float, key: tuple[*Key]) -> Value:
        return read(*key)

    return lambda *key: read_during(clock() // CACHE_SECONDS, key)
