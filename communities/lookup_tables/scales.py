"""The scales that a new community can start with (`stars`, `-10..10`), as rows of a lookup table."""

import re
from dataclasses import dataclass

from django.utils.translation import gettext as _

MAX_OUTCOMES = 1001
FIRST_SCALE = "stars"
"""The rating scale that a community added on the web starts with, until its first file shows the real one."""


@dataclass(frozen=True)
class ScaleRow:
    """One possible rating on a scale, with its number from 0 to 1, held only in memory.

    It can stand in for the `Outcome` model in an `OutcomeMatcher`.
    """

    name: str
    value: float
    spellings: tuple[str, ...] = ()
    low = high = None  # It has no band.

    @property
    def all_spellings(self) -> list[str]:
        return [self.name, *self.spellings]

    @property
    def polarity(self) -> int:
        return polarity_of(self.value)


def polarity_of(value: float) -> int:
    return (value > 0.5) - (value < 0.5)


def _linear(low: int, high: int) -> list[ScaleRow]:
    return [ScaleRow(str(step), (step - low) / (high - low)) for step in range(high, low - 1, -1)]


NAMED = {
    "ebay": [
        ScaleRow("positive", 1.0, ("+1",)),
        ScaleRow("neutral", 0.5, ("0",)),
        ScaleRow("negative", 0.0, ("-1",)),
    ],
    "stars": _linear(1, 5),
    "thumbs": [ScaleRow("up", 1.0, ("+1",)), ScaleRow("down", 0.0, ("-1",))],
}


def parse_scale(scale: str) -> list[ScaleRow]:
    """Return the lookup table rows for the rating scale `ebay`, `stars`, `thumbs` or `MIN..MAX`, best first.

    Raises ValueError for any other text.
    """
    scale = scale.strip().lower()
    if scale in NAMED:
        return NAMED[scale]
    bounds = re.fullmatch(r"([+-]?\d{1,9})\.\.([+-]?\d{1,9})", scale, re.ASCII)
    if not bounds:
        problem = _("The scale %(scale)s is unknown. Use %(names)s or MIN..MAX, as in -10..10.")
        raise ValueError(problem % {"scale": repr(scale), "names": ", ".join(NAMED)})
    low, high = int(bounds[1]), int(bounds[2])
    if low >= high:
        problem = _("The scale %(scale)s must run from a lower number to a higher one.")
        raise ValueError(problem % {"scale": scale})
    if high - low >= MAX_OUTCOMES:
        problem = _("The scale %(scale)s has over %(most)s steps. Use bands in the admin pages.")
        raise ValueError(problem % {"scale": scale, "most": f"{MAX_OUTCOMES:,}"})
    return _linear(low, high)
