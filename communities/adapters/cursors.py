"""Paging helpers for adapters: encode a reading position as a cursor string, and compute page offsets."""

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
    """Return the offset of the next page, after a page of `rows` rows that began at `offset`.

    Pages overlap by a few rows. Otherwise a row could be missed when an earlier one is deleted between two
    requests.
    """
    return offset + rows - min(OVERLAP, rows // 2)
