"""Finding ratings that two communities both hold.

A rater has another pseudonym in each community, so ratings are matched by their time and sign alone.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aggregation.scoring.ratings import DAY, Floats, Mask

MIRRORED_SHARE = 2 / 3
"""In the period that two records share, this much of the shorter must match. Less is taken as coincidence."""


@dataclass(frozen=True)
class RatingTimes:
    """When a ratee's ratings were given, each column ascending. There is at least one."""

    good: Floats
    bad: Floats

    @cached_property
    def all(self) -> Floats:
        return np.sort(np.concatenate([self.good, self.bad]))

    @cached_property
    def resolution(self) -> float:
        """In seconds. Dates alone are stored as a midnight, which summer time may move by an hour."""
        if (self.all % 60).any():
            return 1
        return DAY if not (self.all % 1800).any() and len(np.unique(self.all % DAY)) <= 2 else 60


def mirrored(ours: RatingTimes, theirs: RatingTimes) -> tuple[int, int]:
    """How many good and how many bad ratings are in both records."""
    tolerance = 1 if ours.resolution == theirs.resolution else max(ours.resolution, theirs.resolution)
    good, bad = _matches(ours.good, theirs.good, tolerance), _matches(ours.bad, theirs.bad, tolerance)
    if not good + bad:
        return 0, 0
    period = max(ours.all[0], theirs.all[0]) - tolerance, min(ours.all[-1], theirs.all[-1]) + tolerance
    shorter = min(np.ptp(each.all.searchsorted(period)) for each in (ours, theirs))
    return (good, bad) if good + bad >= MIRRORED_SHARE * shorter else (0, 0)


def _matches(ours: Floats, theirs: Floats, tolerance: float) -> int:
    def near(times: Floats, others: Floats) -> Mask:
        return others.searchsorted(times - tolerance, "right") < others.searchsorted(times + tolerance)

    found = int(np.count_nonzero(near(ours, theirs)))
    return found and min(found, int(np.count_nonzero(near(theirs, ours))))
