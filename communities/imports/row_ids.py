"""Generating rating ids for the rows of an imported file that have no id of their own."""

import zlib
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from communities.feedback.records import Record, canonical
from communities.models import Community

_WORDS = {"positive": "1", "neutral": "0", "negative": "-1", "up": "1", "down": "-1"}


class RowIds:
    """Derives an id for a rating that has none, from its content.

    The id depends neither on the row's position in the file nor on how its value is spelled. Importing a file
    again, even extended or reordered, therefore adds no duplicates. A row that occurs twice in one file is
    two ratings. Stored ids depend on this recipe: after a change to it, importing a file again would double
    every row.
    """

    def __init__(self, community: Community) -> None:
        self._keyed = community.hasher("row")
        self._seen = np.empty(0, np.int64)  # Sorted. A set would take ten times the memory.

    def fill_in(self, records: Sequence[Record]) -> None:
        """Give each of these ratings that has no id one derived from its content.

        Call it for each batch, in the file's order.
        """
        if not (records := [record for record in records if not record.id]):
            return
        # Both hashes are of tuples as `ascii` writes them. This part is in both, and is written once.
        said = [f"{record.time!r}, {_plain(record.value)}" for record in records]
        keys = np.array(list(map(self._key, records, said)), np.int64)
        earlier = self._seen.searchsorted(keys, "right") - self._seen.searchsorted(keys)
        repeats: dict[int, int] = {}
        for record, text, key, before in zip(records, said, keys.tolist(), earlier.tolist(), strict=True):
            repeats[key] = repeat = repeats.get(key, before - 1) + 1
            # Ratings of equal time are ordered by id. An unkeyed prefix gives all portals one order.
            order = zlib.crc32(f"({text})".encode())
            record.id = f"~{order << 64 | key:024x}.{repeat}"
        keys.sort()
        self._seen = np.insert(self._seen, self._seen.searchsorted(keys), keys)

    def _key(self, record: Record, time_and_value: str) -> int:
        # Without a rater, two deals of one day differ only in these.
        party = record.rater or (record.amount, record.role, record.comment)
        return self._keyed(f"({record.ratee!a}, {time_and_value}, {party!a})")


@lru_cache(maxsize=4096)
def _plain(value: str) -> str:
    value = canonical(value)
    return ascii(_WORDS.get(value, value))
