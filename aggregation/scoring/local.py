"""One ratee's local reputation: their ratings in one community, through one model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from aggregation.scoring.interval import wilson
from aggregation.scoring.model import Context, NoData
from aggregation.scoring.params import parse
from aggregation.scoring.ratings import ROLES, Floats, Ratings
from aggregation.scoring.registry import MODELS


@dataclass(frozen=True, kw_only=True)
class LocalScore:
    """With nothing to count, `score` is None and `reason` says why."""

    score: float | None = None
    reason: str | None = None
    interval: tuple[float, float] | None = None
    evidence: float = 0.0
    count: int = 0
    probabilities: Mapping[str, float] = field(default_factory=dict)
    excluded: Mapping[str, int] = field(default_factory=dict)
    """How many ratings were left out, by cause."""
    details: Mapping[str, Any] = field(default_factory=dict)


def local_score(
    ratings: Ratings,
    context: Context,
    *,
    model: str = "oras",
    params: Mapping[str, object] | None = None,
    role: str | None = None,
) -> LocalScore:
    """Score one ratee's `ratings`. Raises `InvalidParam` for a parameter that the model cannot take."""
    chosen = MODELS[model]
    settings = parse(chosen.params, params or {})
    ratings = ratings.until(context.as_of)
    excluded = {}
    if role is not None:
        in_role = ratings[ratings.role == ROLES[role]]
        if len(in_role) < len(ratings):
            excluded["role"] = len(ratings) - len(in_role)
        ratings = in_role

    estimate = chosen.estimate(ratings, settings, context) if ratings else NoData("No ratings to count.")
    if isinstance(estimate, NoData):
        return LocalScore(reason=estimate.reason, excluded=excluded)
    score = min(1.0, max(0.0, estimate.score))
    return LocalScore(
        score=score,
        interval=wilson(score, estimate.evidence),
        evidence=estimate.evidence,
        count=len(ratings),
        probabilities=_probabilities(ratings, estimate.weights),
        excluded=excluded,
        details=estimate.details,
    )


def _probabilities(ratings: Ratings, weights: Floats | None) -> dict[str, float]:
    mass = np.bincount(ratings.outcome, weights, minlength=len(ratings.outcomes))
    return dict(
        zip((outcome.name for outcome in ratings.outcomes), (mass / mass.sum()).tolist(), strict=True)
    )
