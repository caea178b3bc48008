"""Detecting suspected fake praise: far more good ratings from new accounts in a short time than is usual."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aggregation.scoring.credibility import proven
from aggregation.scoring.models.forecast.weights import SLIGHT
from aggregation.scoring.norms import WINDOWS
from aggregation.scoring.ratings import Floats, Ints, Ratings
from aggregation.scoring.verdict import thresholds

LEAST = 10, 10, 20, 40
"""The fewest ratings that can be a burst in a minute, an hour, a day and a week (see `norms.WINDOWS`)."""
TIMES_OWN, TIMES_BUSY = 10, 3
"""A burst needs `TIMES_OWN` times the ratee's usual praise, and `TIMES_BUSY` times a busy member's."""


class Burst(NamedTuple):
    ratings: int
    window: float
    """The length of the period that the ratings came in, in seconds."""


def find_bursts(ratings: Ratings, praise: Ints, busy: Sequence[int]) -> tuple[Floats, Burst | None] | None:
    """Find bursts of good ratings from new accounts, and limit how much those ratings count.

    `praise` has the rows of the good ratings, and `busy` says how many a busy member of the community gets
    (`Norms.busy`). Return a cap on the weight of each of those rows, and the largest recent burst, if any.
    Under the caps, a whole burst counts as much as one of the ratee's ordinary periods. The result is None if
    the good ratings are too sparse to hold any burst.
    """
    time, step = ratings.time[praise], LEAST[0] - 1
    if len(time) <= step or (time[step:] - time[:-step]).min() > WINDOWS[-1]:
        return None
    new, limit, largest = proven(ratings)[praise] < SLIGHT, np.ones(len(time)), None
    for window, least, in_community in zip(WINDOWS, LEAST, busy, strict=True):
        period = np.append(0, np.diff((time - time[0]) // window) > 0).cumsum()
        count, by_new = np.bincount(period), np.bincount(period, new)
        own = (len(time) - count) / max(1, len(count) - 1)  # The mean of the other periods with any praise.
        suspect = new & (by_new >= np.maximum(TIMES_OWN * own, max(least, TIMES_BUSY * in_community)))[period]
        rows = period[suspect]
        limit[suspect] = np.minimum(limit[suspect], np.maximum(own[rows], 1) / by_new[rows])
        size = int(by_new[period[suspect & (time > time[-1] - thresholds.RECENT)]].max(initial=0))
        # A longer window is named only if it holds far more, since "within a day" says more than "a week".
        if size > (2 * largest.ratings if largest else 0):
            largest = Burst(size, window)
    return limit, largest
