"""What a result may say of its witnesses, who never agreed to be quoted."""

from typing import TypeVar

T = TypeVar("T")

QUORUM = 3


def too_few(witnesses: int) -> bool:
    return 0 < witnesses < QUORUM


def discreet(figure: T, witnesses: int) -> T | None:
    """A figure for `details`, or None if so few witnesses are behind it that it would quote them."""
    return None if too_few(witnesses) else figure
