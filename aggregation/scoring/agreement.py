"""Suggested community weights, from how well each community's scores agree with those of a target one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from aggregation.scoring.interval import Z_90
from aggregation.scoring.language import gettext
from aggregation.scoring.ratings import Floats

LEAST_SHARED = 10


@dataclass(frozen=True)
class Suggestion:
    shared: int
    """The number of ratees who have a score in both communities."""
    agreement: float | None = None
    """Spearman's rank correlation of their scores."""
    weight: float | None = None
    """The suggested weight, from 0 to 1. The target community has weight 1."""
    reason: str | None = None
    """Why there is no weight."""


def suggest_weights(
    target: Mapping[int, float], others: Mapping[str, Mapping[int, float]]
) -> dict[str, Suggestion]:
    """Suggest a weight for each of the `others`, for a deal in the `target` community.

    Each mapping holds a community's local scores by ratee. The weight is the lower end of the rank
    correlation's 90% interval, or 0, so a few lucky matches earn little.
    """
    return {name: _suggestion(target, scores) for name, scores in others.items()}


def _suggestion(target: Mapping[int, float], other: Mapping[int, float]) -> Suggestion:
    ratees = sorted(target.keys() & other.keys())
    shared = len(ratees)
    if shared < LEAST_SHARED:
        reason = gettext("Too few people are scored in both: %(shared)d, and %(least)d are needed.")
        return Suggestion(shared, reason=reason % {"shared": shared, "least": LEAST_SHARED})
    here, there = (_ranks(np.array([scores[ratee] for ratee in ratees])) for scores in (target, other))
    if not here.std() or not there.std():
        return Suggestion(
            shared, reason=gettext("One of the two gives all their shared members the same score.")
        )
    agreement = float(np.corrcoef(here, there)[0, 1])
    # Fisher's transformation, whose variance is 1 / (n - 3).
    least = math.tanh(math.atanh(min(max(agreement, 0), 1 - 1e-12)) - Z_90 / math.sqrt(shared - 3))
    return Suggestion(shared, agreement, max(0.0, least))


def _ranks(scores: Floats) -> Floats:
    """Rank the scores. Ties share their mean rank, and scores that differ only by rounding error are ties."""
    scores = scores.round(12)
    ascending = np.sort(scores)
    return (ascending.searchsorted(scores) + ascending.searchsorted(scores, "right")) / 2
