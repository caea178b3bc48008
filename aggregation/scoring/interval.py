"""The confidence interval of a score, and the effective sample size behind it."""

import math

import numpy as np

from aggregation.scoring.ratings import Floats

Z_90 = 1.6448536269514722


def wilson(score: float, evidence: float) -> tuple[float, float]:
    """Return the 90% Wilson interval around `score`, as if it came from `evidence` ratings."""
    z2 = Z_90**2
    centre = (evidence * score + z2 / 2) / (evidence + z2)
    half = Z_90 * math.sqrt(evidence * score * (1 - score) + z2 / 4) / (evidence + z2)
    # Rounding must not leave a score of 0 or 1 outside its own interval.
    return min(score, max(0.0, centre - half)), max(score, min(1.0, centre + half))


def effective_count(weights: Floats) -> float:
    """Return how many equally weighted ratings would be as informative as ratings with these `weights`.

    This is Kish's effective sample size, sum(weights)^2 / sum(weights^2). It is 0 if all weights are 0.
    """
    if not weights.any():
        return 0.0
    total = float(weights.sum())
    if not 1e-100 < total < 1e100:  # The squares would leave the range of a float.
        weights = weights / weights.max()
        total = float(weights.sum())
    return total**2 / float(np.einsum("i,i", weights, weights))
