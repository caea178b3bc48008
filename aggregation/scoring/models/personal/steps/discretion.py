"""Withholding figures that would reveal how a single witness rated the ratee."""

from typing import TypeVar

T = TypeVar("T")

QUORUM = 3


def too_few(witnesses: int) -> bool:
    return 0 < witnesses < QUORUM


def discreet(figure: T, witnesses: int) -> T | None:
    """Return `figure`, or None if it rests on so few witnesses that it would reveal their ratings."""
    return None if too_few(witnesses) else figure
