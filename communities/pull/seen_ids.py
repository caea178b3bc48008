"""Remembering the rating ids seen while reading a whole feed, to find stored ratings missing from it."""

from array import array
from collections.abc import Collection

import numpy as np
from django.db.models import QuerySet

from communities.db.batches import batched
from communities.models import Feedback


class SeenIds:
    """The set of rating ids that a feed has listed, kept as 8-byte hashes to save memory.

    A hash collision can keep a rating that should be removed, but never causes one to be removed.
    """

    def __init__(self) -> None:
        self._hashes = array("q")
        self._discarded: set[str] = set()

    def add(self, ids: Collection[str]) -> None:
        self._hashes.extend(map(hash, ids))
        if self._discarded:
            self._discarded.difference_update(ids)

    def discard(self, ids: Collection[str]) -> None:
        """Treat these rating ids as missing from the feed, unless `add` is later called with them."""
        self._discarded.update(ids)

    def missing(self, stored: QuerySet[Feedback]) -> list[int]:
        """Return the primary keys of the ratings in `stored` that the feed has not listed."""
        seen = np.sort(np.append(np.asarray(self._hashes, np.int64), np.iinfo(np.int64).max))
        absent: list[int] = []
        for rows in batched(stored.values_list("pk", "external_id").iterator(), 20_000):
            hashes = np.array([hash(id_) for _, id_ in rows], np.int64)
            absent += [rows[row][0] for row in np.flatnonzero(seen[np.searchsorted(seen, hashes)] != hashes)]
        return [*absent, *stored.filter(external_id__among=self._discarded).values_list("pk", flat=True)]
