"""Finding ratings that appear in two communities, as when one copied them from the other.

The verdict must count them once. A rater has a different pseudonym in each community, so ratings are matched
only by their time and by whether they are negative.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aggregation.scoring.ratings import DAY, Floats, Mask

MIRRORED_SHARE = 2 / 3
"""The share of ratings that must match for a ratee's histories in two communities to count as copies.

The share is taken of the history with fewer ratings in the period that both cover.
"""


@dataclass(frozen=True)
class RatingTimes:
    """The times of a ratee's good and bad ratings, each ascending. There is at least one rating."""

    good: Floats
    bad: Floats

    @cached_property
    def all(self) -> Floats:
        return np.sort(np.concatenate([self.good, self.bad]))

    @cached_property
    def resolution(self) -> float:
        """The precision of the times in seconds: a second, a minute or a day.

        A date without a time is stored as a local midnight, which summer time may move by an hour.
        """
        if (self.all % 60).any():
            return 1
        return DAY if not (self.all % 1800).any() and len(np.unique(self.all % DAY)) <= 2 else 60


def mirrored(ours: RatingTimes, theirs: RatingTimes) -> tuple[Mask, Mask] | None:
    """Find which of a ratee's ratings in two communities are copies of each other.

    Return one mask for `ours` and one for `theirs`, each covering the good ratings and then the bad ones.
    Return None if too few match (see `MIRRORED_SHARE`), since a few can match by coincidence.
    """
    tolerance = 1 if ours.resolution == theirs.resolution else max(ours.resolution, theirs.resolution)
    here, there = (_matched(one, other, tolerance) for one, other in ((ours, theirs), (theirs, ours)))
    if not (matches := min(np.count_nonzero(here), np.count_nonzero(there))):
        return None
    period = max(ours.all[0], theirs.all[0]) - tolerance, min(ours.all[-1], theirs.all[-1]) + tolerance
    shorter = min(np.ptp(each.all.searchsorted(period)) for each in (ours, theirs))
    return (here, there) if matches >= MIRRORED_SHARE * shorter else None


def _matched(ours: RatingTimes, theirs: RatingTimes, tolerance: float) -> Mask:
    def near(times: Floats, others: Floats) -> Mask:
        # Of three ratings at one moment, only two have a match where the other record has two.
        candidates = others.searchsorted(times + tolerance) - others.searchsorted(times - tolerance, "right")
        return np.arange(len(times)) - times.searchsorted(times) < candidates

    return np.concatenate([near(ours.good, theirs.good), near(ours.bad, theirs.bad)])
