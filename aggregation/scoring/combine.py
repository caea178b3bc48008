"""The global reputation: GR = sum(W_j * R_j) / sum(W_j) over the communities that have a local score."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from aggregation.scoring.interval import wilson
from aggregation.scoring.local import LocalScore


@dataclass(frozen=True)
class GlobalScore:
    score: float
    interval: tuple[float, float]
    count: int
    shares: Mapping[str, float]
    """The communities that count, each with its share of the score."""


def global_score(scores: Mapping[str, LocalScore], weights: Mapping[str, float]) -> GlobalScore | None:
    """Combine local scores by community. One without data drops out; it never counts as 0."""
    counted = {
        name: local.score for name, local in scores.items() if local.score is not None and weights[name] > 0
    }
    if not counted:
        return None
    total = math.fsum(weights[name] for name in counted)
    shares = {name: weights[name] / total for name in counted}
    score = min(1.0, math.fsum(shares[name] * counted[name] for name in counted))
    spread = math.fsum(
        shares[name] ** 2 / scores[name].evidence if scores[name].evidence else math.inf for name in counted
    )
    return GlobalScore(score, wilson(score, 1 / spread), sum(scores[name].count for name in counted), shares)
