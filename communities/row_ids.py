"""Ids for a file's rows that have none."""

import zlib
from collections import Counter
from functools import lru_cache

from communities.models import Community
from communities.records import Record, canonical

_WORDS = {"positive": "1", "neutral": "0", "negative": "-1", "up": "1", "down": "-1"}


class RowIds:
    """An id comes from what the row says, not from where it stands or how it is spelled.

    So a file that is imported again, longer or in another order adds no duplicates, while a row that one
    file has twice is two ratings. Stored ids depend on this recipe: changing it would double every row.
    """

    def __init__(self, community: Community) -> None:
        self._keyed = community.hasher("row")
        self._seen: set[int] = set()
        self._repeats = Counter[int]()

    def of(self, record: Record) -> str:
        value = _plain(record.value)
        # Without a rater, two deals of one day differ only in these.
        party = record.rater or (record.amount, record.role, record.comment)
        key = self._keyed(ascii((record.ratee, record.time, value, party)))
        if key in self._seen:
            self._repeats[key] += 1
        self._seen.add(key)
        # Ids break ties in time. Starting with a part that needs no key gives every portal the same order.
        order = zlib.crc32(ascii((record.time, value)).encode())
        return f"~{order:08x}{key:016x}.{self._repeats[key]}"


@lru_cache(maxsize=4096)
def _plain(value: str) -> str:
    value = canonical(value)
    return _WORDS.get(value, value)
