"""The Sporas rule for updating a reputation after one rating.

The `sporas` and `histos` models and the raters' standing share it. The paper's reputations run from 0 to D =
3000; here they are scaled to 0..1.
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
"""A rating is ignored once the step sizes of later ones add up to this: about exp(-30) of it is left."""

Values = TypeVar("Values", float, Floats)


def mark(value: Values) -> Values:
    """Convert a rating's value from 0..1 to the paper's scale of 0.1..1, so any rating lifts a newcomer."""
    return 0.1 + 0.9 * value


def step(reputation: float, mark: float, gain: float) -> float:
    """Return the Sporas reputation, from 0 to 1, after one more rating of value `mark`.

    `gain` is the step size: the rater's own reputation from 0 to 1, divided by the model's memory `theta`.
    """
    return reputation + gain * (mark - reputation) / (1 + exp((reputation - 1) / SIGMA))


def walk(marks: Iterable[float], gains: Iterable[float], start: float = 0.0) -> list[float]:
    """Apply the Sporas update for each rating in turn, and return `start` and every reputation after it.

    The formula is that of `step`, repeated here to save a function call per rating.
    """
    reputation = start
    course = [start]
    for each, gain in zip(marks, gains, strict=True):
        reputation += gain * (each - reputation) / (1 + exp((reputation - 1) / SIGMA))
        course.append(reputation)
    return course
