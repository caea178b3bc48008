"""A fixed list of items, served as a change feed whose cursors need no memory on the server."""

from functools import cached_property
from hashlib import blake2b

import msgspec

from communities.adapters.base import Page

_DIGEST = 12
_STRIDE = 256


class Snapshot:
    """A list of items in memory, served as a feed.

    A cursor is a position and a hash of all items before it, so it stays valid when items are only appended.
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
        """The running hash after every `_STRIDE` items, so making a cursor hashes only the items since."""
        running, checkpoints = blake2b(digest_size=_DIGEST), []
        for start in range(0, len(self._items) + 1, _STRIDE):
            checkpoints.append(running.copy())
            running.update(b"".join(self._items[start : start + _STRIDE]))
        return checkpoints
