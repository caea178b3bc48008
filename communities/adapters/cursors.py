"""Encoding an adapter's position as a cursor, and paging by offset through a list that may change."""

import base64
from typing import TypeVar

import msgspec

OVERLAP = 10

Place = TypeVar("Place", bound=msgspec.Struct)


def write_cursor(place: msgspec.Struct) -> str:
    return base64.urlsafe_b64encode(msgspec.json.encode(place)).decode()


def read_cursor(cursor: str, kind: type[Place]) -> Place | None:
    """Decode a cursor. None if it is empty, or was not written by `write_cursor` for this type."""
    try:
        return msgspec.json.decode(base64.urlsafe_b64decode(cursor), type=kind)
    except (ValueError, msgspec.DecodeError):
        return None


def next_offset(offset: int, rows: int) -> int:
    """The next page's offset. Pages overlap, since a removal between requests shifts later rows back."""
    return offset + rows - min(OVERLAP, rows // 2)
