"""Exponentially decayed sums of ratings, for many examples at once. They decay with age and later ratings.

An example is one moment in one member's record, for which the regression is evaluated. A query has a few
dozen examples, and a fit has thousands of training examples.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from aggregation.scoring.grouping import Grouped, maybe_among
from aggregation.scoring.ratings import DAY, Floats, Ints, Mask, Ratings

REMEMBERED = 2000
"""How many of a record's last ratings with weight are read. Older ones have decayed to almost nothing."""
LONGEST_SILENCE = DAY
"""After the community's last rating, ages grow for this long."""
CHUNK = 20_000
FORGOTTEN = 70.0
"""A decay by exp(-70) leaves nothing of a sum."""


class Decay(NamedTuple):
    name: str
    ratings: float
    """The half-life, in the weight of later ratings."""
    days: float = math.inf
    """A second half-life, in days."""
    built_in: float = 0.0
    """The coefficient of its pair of features where there is no fit."""


def rates(decays: Sequence[Decay]) -> Floats:
    """Convert half-lives to decay rates: one array of rates per unit of weight, and one per second."""
    return math.log(2) / np.array(
        [[[each.ratings] for each in decays], [[each.days * DAY] for each in decays]]
    )


class Examples(NamedTuple):
    rows: Ints
    """The ratings that the examples see, record by record, each in time order."""
    time: Floats
    bad: Mask
    weight: Floats
    opens: Ints
    """The places in `rows` at which a record begins."""
    last: Ints
    """The place of the last rating that each example sees, or -1."""
    now: Floats

    @classmethod
    def of(cls, ratings: Ratings, rows: Ints, weight: Floats, opens: Ints, last: Ints, now: Floats) -> Self:
        bad = np.array([each.polarity < 0 for each in ratings.outcomes], np.bool_)[ratings.outcome[rows]]
        return cls(rows, ratings.time[rows], bad, weight[rows], opens, last, now)

    def decayed(self, amounts: Floats, decay: Floats) -> Floats:
        """Return the decayed sum of each row of `amounts` at each example. `decay` comes from `rates`.

        Two ratings of half the weight come to one whole, so a light one never displaces more than it adds.
        """
        if not len(self.rows):
            return np.zeros((len(amounts), len(self.now)))
        by_weight, by_time = decay
        steps = by_weight * self.weight
        added = amounts * (np.expm1(-steps) / np.expm1(-by_weight))
        steps[:, 1:] += by_time * (self.time[1:] - self.time[:-1])
        steps[:, self.opens] = FORGOTTEN
        clock = np.minimum(steps, FORGOTTEN).cumsum(axis=1)
        # In logarithms, since exp(clock) would overflow.
        logs = np.logaddexp.accumulate(np.log(added + 1e-30) + clock, axis=1) - clock
        since = np.maximum(self.now - self.time[self.last], 0)
        return np.exp(np.maximum(logs[:, self.last] - by_time * since, -FORGOTTEN)) * (self.last >= 0)

    def days_since(self, which: Mask) -> Floats:
        """Return the age at each example of the latest rating among `which`, or 0 if there is none."""
        if not len(self.rows):
            return np.zeros(len(self.now))
        latest = np.maximum.accumulate(np.where(which, np.arange(len(which)), -1))[self.last]
        first = self.opens[self.opens.searchsorted(self.last, "right") - 1]
        return (self.now - self.time[latest]) / DAY * ((latest >= first) & (self.last >= 0))


def before(
    community: Ratings, key: Ints, weight: Floats, wanted: Ints, now: Floats
) -> Iterator[tuple[Ints, Examples]]:
    """Yield an example for each of `wanted`, which sees the ratings with that `key` from before `now`.

    The examples come in chunks, to bound the memory. Each chunk has its places in `wanted`.
    """
    kept = np.flatnonzero((weight > 0) & maybe_among(key, wanted))
    grouped = Grouped(key[kept])
    group, end = grouped.before(wanted, community.time[kept].searchsorted(now))
    previous = community.time[np.maximum(community.time.searchsorted(now) - 1, 0)]
    now = np.minimum(now, previous + LONGEST_SILENCE)
    last = np.where(end > grouped.starts[group], end - 1, -1)
    for chunk in np.unique(last // CHUNK).tolist():
        places = np.flatnonzero(last // CHUNK == chunk)
        start, stop = max(0, int(last[places].min()) - REMEMBERED), int(last[places].max()) + 1
        opens = np.append(0, grouped.starts[(grouped.starts > start) & (grouped.starts < stop)] - start)
        rows = kept[grouped.rows[start:stop]]
        yield places, Examples.of(community, rows, weight, opens, last[places] - start, now[places])
