"""Shortcuts for experiments, to build invented ratings and to score them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aggregation.scoring import Context, Outcome, Ratings, local_score
from aggregation.scoring.ratings import Floats


def scale(steps: int) -> tuple[Outcome, ...]:
    """Return a rating scale of `steps` outcomes, spread evenly over 0..1."""
    values = np.linspace(0, 1, steps).tolist()
    return tuple(Outcome(str(step), v, (v > 0.5) - (v < 0.5)) for step, v in enumerate(values, 1))


FINE = scale(901)
"""A scale with so many steps that it can stand in for the papers' continuous ratings."""


def rated(values: ArrayLike, outcomes: tuple[Outcome, ...] = FINE, **columns: Any) -> Ratings:
    """Build `Ratings` from `values` between 0 and 1, each rounded to the nearest step of a rating scale.

    `outcomes` is the scale. The ratings' times are 1, 2, 3 and so on, unless `time` is given.
    """
    outcome = np.rint(np.clip(np.asarray(values), 0, 1) * (len(outcomes) - 1))
    return Ratings.of(outcomes, outcome=outcome, **{"time": np.arange(1, len(outcome) + 1), **columns})


def score(ratings: Ratings, context: Context | None = None, **query: Any) -> float:
    """Return the local score, by default just after the last rating, or NaN if there is no data."""
    result = local_score(ratings, context or Context(as_of=ratings.time[-1]), **query)
    return np.nan if result.score is None else result.score


def scores(ratings: Ratings, **query: Any) -> Floats:
    """Return the local score after each rating."""
    return np.array([score(ratings, Context(as_of=time), **query) for time in ratings.time])
