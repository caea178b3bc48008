"""A ratee's global reputation: the weighted mean of their scores in the separate communities.

In the ORAS paper's symbols, GR = sum(W_j * R_j) / sum(W_j), where R_j is the score in community j and W_j is
that community's weight. Only communities that have a score for the ratee take part.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from aggregation.scoring.interval import wilson
from aggregation.scoring.language import gettext_noop
from aggregation.scoring.local import LocalScore
from aggregation.scoring.params import Choice

COMBINE = Choice(
    default="weights",
    options={
        "weights": gettext_noop("By their weights"),
        "evidence": gettext_noop("By their weights times their evidence"),
    },
    label=gettext_noop("Combine communities"),
    help=gettext_noop("By weights alone, a community with one rating counts as much as one with a thousand."),
)


@dataclass(frozen=True)
class GlobalScore:
    score: float
    interval: tuple[float, float]
    count: int
    shares: Mapping[str, float]
    """The communities that count, each with its share of the score."""


def global_score(
    scores: Mapping[str, LocalScore], weights: Mapping[str, float], *, combine: str = "weights"
) -> GlobalScore | None:
    """Return the weighted mean of a ratee's scores in their communities, or None if no community counts.

    A community without a score is left out; it never counts as 0. With `combine="evidence"`, each weight is
    multiplied by the effective number of ratings behind that community's score, unless all those numbers are
    0.
    """
    if COMBINE.clean("combine", combine) == "evidence":
        by_evidence = {name: weights[name] * local.evidence for name, local in scores.items()}
        weights = by_evidence if any(by_evidence.values()) else weights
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
