"""How well scores predicted ratings. A low score should come before a negative rating."""

from typing import TypedDict

import numpy as np

from aggregation.scoring.ratings import Floats, Mask

BINS = 10


class Bin(TypedDict):
    count: int
    predicted: float
    observed: float
    """The share of ratings that were not negative."""


def auc(score: Floats, negative: Mask) -> float | None:
    """The chance that a negative rating scored lower than another; ties count half. None if one-sided."""
    if negative.all() or not negative.any():
        return None
    lows, others = np.sort(score[negative]), score[~negative]
    return float((lows.searchsorted(others) + lows.searchsorted(others, "right")).mean() / (2 * len(lows)))


def average_precision(score: Floats, negative: Mask) -> float | None:
    """For each negative rating, the share of negative ones among those scored as low or lower; averaged."""
    if not negative.any():
        return None
    lows = np.sort(score[negative])
    return float((lows.searchsorted(lows, "right") / np.sort(score).searchsorted(lows, "right")).mean())


def brier(score: Floats, negative: Mask) -> float:
    """The mean squared error of the score, read as the chance that the rating is not negative."""
    return float(np.square(score - ~negative).mean())


def calibration(score: Floats, negative: Mask) -> list[Bin]:
    """One entry for each tenth of 0..1 that has scores."""
    place = np.minimum((score * BINS).astype(int), BINS - 1)
    return [
        Bin(
            count=int(rows.sum()),
            predicted=float(score[rows].mean()),
            observed=float((~negative[rows]).mean()),
        )
        for rows in (place == each for each in np.unique(place))
    ]
