from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")

BATCH = 1_000
RECORDS_AT_ONCE = 25_000
"""Ratings in one transaction. A commit writes every index page it touched, so few commits are faster."""


def batched(items: Iterable[T], size: int = BATCH) -> Iterator[list[T]]:
    """`itertools.batched`, which Python 3.11 lacks."""
    source = iter(items)
    while batch := list(islice(source, size)):
        yield batch
