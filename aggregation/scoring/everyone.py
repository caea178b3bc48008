"""Scoring all the ratees of a community at once under the default `oras` model, with array operations."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from aggregation.scoring.interval import wilson
from aggregation.scoring.model import Context
from aggregation.scoring.models import oras
from aggregation.scoring.params import parse
from aggregation.scoring.ratings import Floats, Ints, Ratings


@dataclass(frozen=True)
class Scores:
    """The scores of a community's ratees as parallel arrays, sorted by `ratee`, without unscored ratees."""

    ratee: Ints
    score: Floats
    interval: list[tuple[float, float]]
    count: Ints


def score_everyone(
    community: Ratings, context: Context, params: Mapping[str, object] | None = None
) -> Scores:
    """Return the score that `local_score` would give each ratee under the default model."""
    ratings = community.until(context.as_of)
    weights = oras.weights_of(ratings, parse(oras.Params, params or {}), context)
    ratees, code = np.unique(ratings.ratee, return_inverse=True)
    largest = np.zeros(len(ratees))
    np.maximum.at(largest, code, weights)
    scored = largest > 0
    weights = weights / np.where(scored, largest, 1)[code]  # Tiny weights would underflow when squared.
    total, points, squares, count = (
        np.bincount(code, each)[scored] for each in (weights, weights * ratings.value, weights**2, None)
    )
    score = np.minimum(points / total, 1)
    intervals = list(map(wilson, score.tolist(), (total**2 / squares).tolist()))
    return Scores(ratees[scored], score, intervals, count)
