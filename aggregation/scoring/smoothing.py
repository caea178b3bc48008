"""Exponential smoothing from 0, with a gain for each rating: R' = R + gain * (target - R)."""

import numpy as np

from aggregation.scoring.ratings import Floats

MAX_EXPONENT = 700.0
"""Shares that have decayed by more than exp(-700) are set to 0, since subnormal floats are slow."""


def final_shares(gains: Floats) -> Floats:
    """Return each target's weight in the final R: its gain, times (1 - gain) for every later rating."""
    with np.errstate(divide="ignore"):
        decay = -np.log1p(-gains[:0:-1]).cumsum()
    remembered = np.concatenate([[0.0], decay[: decay.searchsorted(MAX_EXPONENT)]])[::-1]
    shares = np.zeros(len(gains))
    shares[-len(remembered) :] = gains[-len(remembered) :] * np.exp(-remembered)
    return shares
