"""The Sporas update rule, shared by the `sporas` and `histos` models and by the raters' standing.

Reputations in this module are scaled to 0..1, as R / D.
"""

from collections.abc import Iterable
from math import exp
from typing import TypeVar

from aggregation.scoring.ratings import Floats

D = 3000.0
SIGMA = 0.11
THETA = 10
RATER_FLOOR = 300.0

MEMORY = 60.0
"""Once later gains add up to this, a rating is ignored, since only about exp(-30) of its effect is left."""

Values = TypeVar("Values", float, Floats)


def mark(value: Values) -> Values:
    """Convert a rating's value to the paper's W, which starts at 0.1 so that any rating lifts a newcomer."""
    return 0.1 + 0.9 * value


def step(reputation: float, mark: float, gain: float) -> float:
    """Return the reputation after one more rating, whose `gain` is R_rater / (D * theta)."""
    return reputation + gain * (mark - reputation) / (1 + exp((reputation - 1) / SIGMA))


def walk(marks: Iterable[float], gains: Iterable[float], start: float = 0.0) -> list[float]:
    """Return `start` and then the reputation after each rating. `step` is inlined for speed."""
    reputation = start
    course = [start]
    for each, gain in zip(marks, gains, strict=True):
        reputation += gain * (each - reputation) / (1 + exp((reputation - 1) / SIGMA))
        course.append(reputation)
    return course
