"""The Sporas update, which the model, Histos and the community pass share. Reputations here are R / D."""

from collections.abc import Iterable
from math import exp
from typing import TypeVar

from aggregation.scoring.ratings import Floats

D = 3000.0
SIGMA = 0.11
THETA = 10
RATER_FLOOR = 300.0

MEMORY = 60.0
"""The sum of gains after which earlier ratings are forgotten: about exp(-30) of them is left."""

Values = TypeVar("Values", float, Floats)


def mark(value: Values) -> Values:
    """The paper's W, which runs from 0.1 so that any rating lifts a newcomer above 0."""
    return 0.1 + 0.9 * value


def step(reputation: float, mark: float, gain: float) -> float:
    """The reputation after one more rating, whose gain is R_rater / (D * theta)."""
    return reputation + gain * (mark - reputation) / (1 + exp((reputation - 1) / SIGMA))


def walk(marks: Iterable[float], gains: Iterable[float], start: float = 0.0) -> list[float]:
    """`start`, then the reputation after each rating. `step` is written out to save the calls."""
    reputation = start
    course = [start]
    for each, gain in zip(marks, gains, strict=True):
        reputation += gain * (each - reputation) / (1 + exp((reputation - 1) / SIGMA))
        course.append(reputation)
    return course
