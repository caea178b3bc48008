"""Exponential smoothing, for models in which each rating moves the reputation part of the way to a target.

The reputation R starts at 0, and each rating changes it to R + gain * (target - R), with a gain of its own.
"""

import numpy as np

from aggregation.scoring.ratings import Floats

MAX_EXPONENT = 700.0
"""Shares that have decayed by more than exp(-700) are set to 0, since subnormal floats are slow."""


def final_shares(gains: Floats) -> Floats:
    """Return how much each rating contributes to the final result of exponential smoothing.

    `gains` has each rating's smoothing factor. A rating's share is its gain, times (1 - gain) for every later
    rating.
    """
    with np.errstate(divide="ignore"):
        decay = -np.log1p(-gains[:0:-1]).cumsum()
    remembered = np.concatenate([[0.0], decay[: decay.searchsorted(MAX_EXPONENT)]])[::-1]
    shares = np.zeros(len(gains))
    shares[-len(remembered) :] = gains[-len(remembered) :] * np.exp(-remembered)
    return shares
