"""Leaving figures out of a result when they would reveal how one particular person rated the ratee."""

from typing import TypeVar

T = TypeVar("T")

QUORUM = 3


def too_few(witnesses: int) -> bool:
    return 0 < witnesses < QUORUM


def discreet(figure: T, witnesses: int) -> T | None:
    """Return `figure`, or None if it comes from only one or two other raters and so could reveal a rating."""
    return None if too_few(witnesses) else figure
