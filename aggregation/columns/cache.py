"""An in-process LRU cache whose capacity is a number of ratings.

Each value is stored with a version, and is returned only to a caller who asks for that same version.
"""

from collections.abc import Hashable
from threading import Lock
from typing import Generic, TypeVar

from cachetools import LRUCache

T = TypeVar("T")

ENTRY_COST = 30
"""The fixed memory overhead of a cache entry, expressed as a number of ratings."""


class VersionedCache(Generic[T]):
    def __init__(self, ratings: int) -> None:
        self._entries = LRUCache[Hashable, tuple[object, T, int]](ratings, getsizeof=lambda entry: entry[2])
        self._lock = Lock()

    def get(self, key: Hashable, version: object) -> T | None:
        with self._lock:
            entry = self._entries.get(key)
        return entry[1] if entry and entry[0] == version else None

    def put(self, key: Hashable, version: object, value: T, ratings: int = 0) -> T:
        """Cache and return `value`, whose size is given as a number of `ratings`.

        A value that is larger than the whole cache is still stored, and evicts all others, since it costs the
        most to rebuild.
        """
        with self._lock:
            self._entries[key] = version, value, min(ratings + ENTRY_COST, int(self._entries.maxsize))
        return value
