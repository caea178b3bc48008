"""A fixed list of items, served as a change feed whose cursors need no memory on the server."""

from functools import cached_property
from hashlib import blake2b
from typing import Any

import msgspec

from communities.adapters.base import Page

_DIGEST = 12


class Snapshot:
    """A cursor is a position and a hash of all before it, so it holds while items are only appended."""

    def __init__(self) -> None:
        self._items: list[bytes] = []

    def append(self, item: dict[str, Any]) -> None:
        self._items.append(msgspec.json.encode(item))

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
        return f"{position}.{self._digests[position * _DIGEST : (position + 1) * _DIGEST].hex()}"

    @cached_property
    def _digests(self) -> bytearray:
        running = blake2b(digest_size=_DIGEST)
        digests = bytearray(running.digest())
        for item in self._items:
            running.update(item)
            digests += running.digest()
        return digests
