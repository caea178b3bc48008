"""The binary format of the figures that are precomputed for each rating.

These are the rater's standing (how credible they were when they gave the rating) and the rating's weights.
"""

import hashlib
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import msgspec
import numpy as np

from aggregation.scoring.ratings import Floats, Ints
from aggregation.scoring.standing import PASSES

Blob = bytes | memoryview
BLOCK = 4096
"""An account's stored standing is split into an older and a recent part at a multiple of this many ratings.

A new rating therefore seldom changes the older part.
"""

_decode = msgspec.msgpack.Decoder(tuple[memoryview, dict[str, memoryview]]).decode


class StandingRow(NamedTuple):
    account_id: int
    digest: int
    older_digest: int
    recent: bytes
    older: bytes


def standing_row(account_id: int, ids: Ints, columns: Mapping[str, Floats]) -> StandingRow:
    def encode(rows: slice) -> bytes:
        packed = {
            name: np.ascontiguousarray(column[rows], "<f8").data.cast("B") for name, column in columns.items()
        }
        return msgspec.msgpack.encode((np.ascontiguousarray(ids[rows], "<i8").data.cast("B"), packed))

    split = max(len(ids) - 1, 0) // BLOCK * BLOCK
    older, recent = encode(slice(split)) if split else b"", encode(slice(split, None))
    digest = hashlib.blake2b(older, digest_size=8)
    older_digest = int.from_bytes(digest.digest(), signed=True)
    digest.update(recent)
    return StandingRow(account_id, int.from_bytes(digest.digest(), signed=True), older_digest, recent, older)


def ids_in(blob: Blob) -> Ints:
    return np.frombuffer(_decode(blob)[0], "<i8")


def standing_for(ids: Ints, blobs: Iterable[Blob]) -> dict[str, Floats]:
    """Decode the raters' standing (credibility) from `blobs`, for the ratings with these Feedback `ids`.

    A rating that the background pass has not yet covered gets a default value.
    """
    parts = [_decode(blob) for blob in blobs if blob]
    if len(parts) == 1 and parts[0][0] == ids.tobytes() and parts[0][1].keys() == PASSES.keys():
        return {name: np.frombuffer(column, "<f8").copy() for name, column in parts[0][1].items()}
    known = np.frombuffer(b"".join(part[0] for part in parts), "<i8")
    here: slice | Ints
    there: slice | Ints
    if np.array_equal(known, ids[: len(known)]):
        here = there = slice(len(known))
    else:
        _, here, there = np.intersect1d(ids, known, return_indices=True)
    columns = {}
    for name, each in PASSES.items():
        columns[name] = np.full(len(ids), each.unknown)
        if all(name in part[1] for part in parts):
            columns[name][here] = np.frombuffer(b"".join(part[1][name] for part in parts), "<f8")[there]
    return columns
