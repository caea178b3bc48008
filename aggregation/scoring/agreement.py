"""Suggestions for how much weight a user should give to the scores from each community.

The target is the community in which the user plans a deal. Another community earns weight if it ranks the
people whom both have scored in much the same order.
"""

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
    """Suggest how much each of the `others` should count when judging a deal in the `target` community.

    `target` and each value of `others` map ratees to their scores in one community. The suggested weight is
    the lower end of the 90% interval of the two communities' rank correlation, or 0 if that is negative. A
    few lucky matches therefore earn little.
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
