"""The walk through a community's history that the passes share."""

from collections.abc import Iterator
from typing import Any

from numpy.typing import NDArray

CHUNK = 50_000


def rows(*columns: NDArray[Any]) -> Iterator[tuple[Any, ...]]:
    """The columns row by row as Python numbers, converted a chunk at a time to bound the memory."""
    for start in range(0, len(columns[0]), CHUNK):
        yield from zip(*(column[start : start + CHUNK].tolist() for column in columns), strict=True)
