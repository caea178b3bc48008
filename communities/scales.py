"""The notation for a new community's lookup table, and the rows that each scale stands for."""

import re
from dataclasses import dataclass

MAX_OUTCOMES = 1001


@dataclass(frozen=True)
class Row:
    name: str
    value: float
    spellings: tuple[str, ...] = ()

    @property
    def polarity(self) -> int:
        return polarity_of(self.value)


def polarity_of(value: float) -> int:
    return (value > 0.5) - (value < 0.5)


def _linear(low: int, high: int) -> list[Row]:
    return [Row(str(step), (step - low) / (high - low)) for step in range(high, low - 1, -1)]


NAMED = {
    "ebay": [Row("positive", 1.0, ("+1",)), Row("neutral", 0.5, ("0",)), Row("negative", 0.0, ("-1",))],
    "stars": _linear(1, 5),
    "thumbs": [Row("up", 1.0, ("+1",)), Row("down", 0.0, ("-1",))],
}


def parse_scale(scale: str) -> list[Row]:
    """The rows of `ebay`, `stars`, `thumbs` or `MIN..MAX`, best first. Anything else is a ValueError."""
    scale = scale.strip().lower()
    if scale in NAMED:
        return NAMED[scale]
    bounds = re.fullmatch(r"([+-]?\d{1,9})\.\.([+-]?\d{1,9})", scale, re.ASCII)
    if not bounds:
        raise ValueError(
            f"The scale {scale!r} is unknown. Use {', '.join(NAMED)} or MIN..MAX, as in -10..10."
        )
    low, high = int(bounds[1]), int(bounds[2])
    if low >= high:
        raise ValueError(f"The scale {scale} must run from a lower number to a higher one.")
    if high - low >= MAX_OUTCOMES:
        raise ValueError(
            f"The scale {scale} has over {MAX_OUTCOMES:,} outcomes. Use bands in the admin pages."
        )
    return _linear(low, high)
