"""Scores that start at 0 and move part of the way to each new rating: R' = R + gain * (target - R)."""

import numpy as np

from aggregation.scoring.ratings import Floats

FORGOTTEN = 700.0
"""exp(-700) is near the smallest normal float, and arithmetic below that is slow."""


def final_shares(gains: Floats) -> Floats:
    """Each target's share of the last R: its gain, times 1 - gain for every later one."""
    with np.errstate(divide="ignore"):
        decay = -np.log1p(-gains[:0:-1]).cumsum()
    remembered = np.concatenate([[0.0], decay[: decay.searchsorted(FORGOTTEN)]])[::-1]
    shares = np.zeros(len(gains))
    shares[-len(remembered) :] = gains[-len(remembered) :] * np.exp(-remembered)
    return shares
