"""Feedback as NumPy arrays, with each rating's value as the community sent it.

No lookup table has been applied yet, so the arrays stay valid when a lookup table is edited.
"""

import zlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, Self

import msgspec
import numpy as np
from numpy.typing import NDArray

from aggregation.scoring.ratings import ROLES

ROW = np.dtype(
    [
        *[("id", "<i8"), ("time", "<f8"), ("ratee", "<i8"), ("rater", "<i8")],
        *[("amount", "<f8"), ("reputation", "<f8"), ("value", "<i4"), ("currency", "<i4"), ("role", "i1")],
    ]
)
DETAIL = np.dtype([("row", "<i4"), ("name", "<i4"), ("value", "<i4")])
FIELDS = (
    "account_id",
    "id",
    "time",
    "rater_key",
    "amount",
    "rater_reputation",
    "value",
    "currency",
    "role",
    "dimensions",
)
"""The columns of Feedback that `PackedColumns.of` takes, in order and as the database driver gives them."""

DISPUTED = ""
"""The placeholder for the value of a rating that was left out after a dispute. No real value is empty."""

COMPRESS_FROM = 20_000_000
"""The size in bytes above which an account's encoded arrays are compressed.

A database driver copies a blob several times, so a large one costs much memory.
"""

_ZLIB = b"x"  # The first byte of zlib's output. A MessagePack array never begins with it.
_decode = msgspec.msgpack.Decoder(tuple[memoryview, memoryview, list[str]]).decode


@dataclass(frozen=True)
class PackedColumns:
    """Feedback as two record arrays: `rows` for ratings, and `details` for their detailed ratings.

    Values, currencies and the names of dimensions are indices into `words`.
    Stored packs have this layout. A change to it needs a migration that deletes them.
    """

    rows: NDArray[Any]
    details: NDArray[Any]
    words: list[str]

    @classmethod
    def of(cls, ratee: int, feedback: Iterable[Sequence[Any]]) -> Self:
        words = defaultdict[str, int](count().__next__)
        details: list[int] = []

        def row(number: int, fields: Sequence[Any]) -> tuple[Any, ...]:
            _, id_, time, rater, amount, reputation, value, currency, role, dimensions = fields
            if dimensions:
                for name, rating in sorted(msgspec.json.decode(dimensions).items()):
                    details.extend((number, words[name], words[rating]))
            rater = -1 if rater is None else rater
            return (
                id_,
                time,
                ratee,
                rater,
                amount,
                reputation,
                words[value],
                words[currency],
                ROLES.get(role, 0),
            )

        rows = np.fromiter(map(row, count(), feedback), ROW)
        return cls(rows, np.array(details, "<i4").view(DETAIL), list(words))

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        if len(parts) == 1:
            return parts[0]
        words = defaultdict[str, int](count().__next__)
        codes = np.array([words[word] for part in parts for word in part.words], np.int32)
        rows = np.frombuffer(bytearray().join(part.rows.data for part in parts), ROW)
        details = np.frombuffer(bytearray().join(part.details.data for part in parts), DETAIL)
        sizes = np.array([(len(p.rows), len(p.details), len(p.words)) for p in parts], np.int32).reshape(
            -1, 3
        )
        starts = sizes.cumsum(axis=0, dtype=np.int32) - sizes
        for table, size, names in (
            (rows, sizes[:, 0], ("value", "currency")),
            (details, sizes[:, 1], ("name", "value")),
        ):
            first_word = np.repeat(starts[:, 2], size)
            for name in names:
                table[name] = codes[table[name] + first_word]
        details["row"] += np.repeat(starts[:, 0], sizes[:, 1])
        return cls(rows, details, list(words))

    @classmethod
    def decode(cls, blob: bytes | memoryview) -> Self:
        rows, details, words = _decode(zlib.decompress(blob) if blob[:1] == _ZLIB else blob)
        return cls(np.frombuffer(rows, ROW), np.frombuffer(details, DETAIL), words)

    def encode(self) -> bytes:
        blob = msgspec.msgpack.encode(
            (self.rows.view(np.uint8).data, self.details.view(np.uint8).data, self.words)
        )
        return zlib.compress(blob, 1) if len(blob) > COMPRESS_FROM else blob

    def __len__(self) -> int:
        return len(self.rows)

    def head(self, length: int) -> Self:
        return type(self)(self.rows[:length], self.details[self.details["row"] < length], self.words)

    @property
    def last_id(self) -> int:
        """The highest Feedback primary key here. Every row that is added later has a higher one."""
        return int(self.rows["id"].max(initial=0))

    @property
    def dimensions(self) -> list[str]:
        return sorted(self.words[code] for code in np.bincount(self.details["name"]).nonzero()[0])
