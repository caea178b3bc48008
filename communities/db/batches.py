from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")

BATCH = 1_000
RECORDS_AT_ONCE = 25_000
"""The most ratings to store in one transaction.

A commit writes every index page that it touched, so fewer commits are faster.
"""


def batched(items: Iterable[T], size: int = BATCH) -> Iterator[list[T]]:
    """Yield the items in lists of at most `size`, like `itertools.batched`, which Python 3.11 lacks."""
    source = iter(items)
    while batch := list(islice(source, size)):
        yield batch
