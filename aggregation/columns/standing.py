"""The results of a community-wide pass for one account, matched to its ratings by their ids."""

from collections.abc import Mapping, Sequence

import msgspec
import numpy as np

from aggregation.scoring.ratings import Floats, Ints
from aggregation.scoring.standing import PASSES

_decode = msgspec.msgpack.Decoder(tuple[bytes, dict[str, bytes]]).decode


def encode_standing(ids: Ints, columns: Mapping[str, Floats]) -> bytes:
    packed = {name: np.asarray(column, "<f8").tobytes() for name, column in columns.items()}
    return msgspec.msgpack.encode((np.asarray(ids, "<i8").tobytes(), packed))


def standing_for(ids: Ints, blobs: Sequence[bytes | memoryview]) -> dict[str, Floats]:
    """Each pass's column for the ratings `ids`. One that came after the pass has an unknown rater."""
    parts = [_decode(blob) for blob in blobs]
    known = np.frombuffer(b"".join(part[0] for part in parts), "<i8")
    here: slice | Ints
    there: slice | Ints
    if np.array_equal(known, ids[: len(known)]):
        here = there = slice(len(known))
    else:
        _, here, there = np.intersect1d(ids, known, assume_unique=False, return_indices=True)
    columns = {}
    for name, each in PASSES.items():
        columns[name] = np.full(len(ids), each.unknown)
        if all(name in part[1] for part in parts):
            columns[name][here] = np.frombuffer(b"".join(part[1][name] for part in parts), "<f8")[there]
    return columns
