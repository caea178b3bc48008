"""Paging through an in-memory list of members or ratings, without keeping any state for each client."""

from functools import cached_property
from hashlib import blake2b

import msgspec

from communities.adapters.base import Page

_DIGEST = 12
_STRIDE = 256


class Snapshot:
    """An in-memory list of JSON items (members or ratings) that is served page by page.

    A cursor is a position and a hash of all items before it. It stays valid for a later snapshot that only
    adds items at the end. After any other change, paging restarts from the first item.
    """

    def __init__(self) -> None:
        self._items: list[bytes] = []

    def append(self, item: bytes) -> None:
        """Add one item, encoded as JSON. Do not call this after a page has been served."""
        self._items.append(item)

    def page(self, cursor: str, limit: int) -> Page:
        start = self._position(cursor) if cursor else 0
        restarted = start is None
        start = start or 0
        end = min(start + limit, len(self._items))
        items = [msgspec.Raw(item) for item in self._items[start:end]]
        return Page(items, self._cursor(end), end < len(self._items), restarted)

    def _position(self, cursor: str) -> int | None:
        try:
            position = int(cursor.partition(".")[0])
        except ValueError:
            return None
        return position if 0 <= position <= len(self._items) and self._cursor(position) == cursor else None

    def _cursor(self, position: int) -> str:
        running = self._checkpoints[position // _STRIDE].copy()
        running.update(b"".join(self._items[position - position % _STRIDE : position]))
        return f"{position}.{running.hexdigest()}"

    @cached_property
    def _checkpoints(self) -> list[blake2b]:
        """Saved states of the hash over the items, one for every `_STRIDE` items.

        A cursor holds a hash of all items before it. With these, only those after the last state need
        hashing.
        """
        running, checkpoints = blake2b(digest_size=_DIGEST), []
        for start in range(0, len(self._items) + 1, _STRIDE):
            checkpoints.append(running.copy())
            running.update(b"".join(self._items[start : start + _STRIDE]))
        return checkpoints
