"""Sums of ratings in which a rating fades exponentially, both with age and as later ratings arrive.

An example is one moment in one member's record, for which the regression is evaluated. A query has a few
dozen examples, and a fit has thousands of training examples.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from aggregation.scoring.grouping import Grouped, maybe_among
from aggregation.scoring.ratings import DAY, Floats, Ints, Mask, Ratings

MAX_RATINGS = 2000
"""How many of a ratee's latest ratings of non-zero weight are read. Older ones have all but faded."""
LONGEST_SILENCE = DAY
"""Ratings stop ageing this long after the community's last one, so an old export is scored as of its end."""
CHUNK = 20_000
MAX_EXPONENT = 70.0
"""The cap on a decay's exponent. A factor of exp(-70) is as good as 0, so it also resets a sum."""


class Decay(NamedTuple):
    """How fast ratings fade in one sum, as two half-lives: one in later ratings and one in days."""

    name: str
    ratings: float
    """A rating counts half once the ratings after it have this total weight."""
    days: float = math.inf
    """A second half-life, in days."""
    built_in: float = 0.0
    """The coefficient of this sum's two features (good and bad ratings) until a community has been fitted."""


def rates(decays: Sequence[Decay]) -> Floats:
    """Convert half-lives to decay rates: one array of rates per unit of weight, and one per second."""
    return math.log(2) / np.array(
        [[[each.ratings] for each in decays], [[each.days * DAY] for each in decays]]
    )


class Examples(NamedTuple):
    """A batch of inputs to the forecast's regression, each being one member's ratings up to one moment.

    Each such input is called an example. The examples share one set of arrays, so they are computed together.
    """

    rows: Ints
    """The indexes of the ratings that the examples see, record by record, each record in time order."""
    time: Floats
    bad: Mask
    weight: Floats
    starts: Ints
    """The indexes into `rows` at which a record begins."""
    last: Ints
    """The index into `rows` of the last rating that each example sees, or -1 if it sees none."""
    now: Floats
    """The time of each example."""

    @classmethod
    def of(cls, ratings: Ratings, rows: Ints, weight: Floats, starts: Ints, last: Ints, now: Floats) -> Self:
        bad = np.array([each.polarity < 0 for each in ratings.outcomes], np.bool_)[ratings.outcome[rows]]
        return cls(rows, ratings.time[rows], bad, weight[rows], starts, last, now)

    def decayed(self, amounts: Floats, decay: Floats) -> Floats:
        """Sum each row of `amounts` over the ratings that each example sees, with older ratings faded.

        `amounts` has a column for each rating, and the result has one for each example. `decay` has the rates
        of fading, from `rates`. Two ratings of weight 1/2 have the effect of one of weight 1, so a rating of
        low weight never fades a sum by more than it adds.
        """
        if not len(self.rows):
            return np.zeros((len(amounts), len(self.now)))
        by_weight, by_time = decay
        steps = by_weight * self.weight
        added = amounts * (np.expm1(-steps) / np.expm1(-by_weight))
        steps[:, 1:] += by_time * (self.time[1:] - self.time[:-1])
        steps[:, self.starts] = MAX_EXPONENT
        clock = np.minimum(steps, MAX_EXPONENT).cumsum(axis=1)
        # The sums are taken in log space, since exp(clock) would overflow.
        logs = np.logaddexp.accumulate(np.log(added + 1e-30) + clock, axis=1) - clock
        since = np.maximum(self.now - self.time[self.last], 0)
        return np.exp(np.maximum(logs[:, self.last] - by_time * since, -MAX_EXPONENT)) * (self.last >= 0)

    def days_since(self, which: Mask) -> Floats:
        """Return, for each example, the days since its latest rating in the mask `which`, or 0 if none."""
        if not len(self.rows):
            return np.zeros(len(self.now))
        latest = np.maximum.accumulate(np.where(which, np.arange(len(which)), -1))[self.last]
        first = self.starts[self.starts.searchsorted(self.last, "right") - 1]
        return (self.now - self.time[latest]) / DAY * ((latest >= first) & (self.last >= 0))


def before(
    community: Ratings, key: Ints, weight: Floats, wanted: Ints, now: Floats
) -> Iterator[tuple[Ints, Examples]]:
    """Yield training examples: for each entry of `wanted`, the ratings with that key from before `now`.

    `key` has a value for each rating, such as its ratee, and `now` has a time for each entry of `wanted`. The
    examples come in chunks, to bound the memory. Each chunk comes with its indexes into `wanted`.
    """
    kept = np.flatnonzero((weight > 0) & maybe_among(key, wanted))
    grouped = Grouped(key[kept])
    group, end = grouped.before(wanted, community.time[kept].searchsorted(now))
    previous = community.time[np.maximum(community.time.searchsorted(now) - 1, 0)]
    now = np.minimum(now, previous + LONGEST_SILENCE)
    last = np.where(end > grouped.starts[group], end - 1, -1)
    for chunk in np.unique(last // CHUNK).tolist():
        places = np.flatnonzero(last // CHUNK == chunk)
        start, stop = max(0, int(last[places].min()) - MAX_RATINGS), int(last[places].max()) + 1
        starts = np.append(0, grouped.starts[(grouped.starts > start) & (grouped.starts < stop)] - start)
        rows = kept[grouped.rows[start:stop]]
        yield places, Examples.of(community, rows, weight, starts, last[places] - start, now[places])
