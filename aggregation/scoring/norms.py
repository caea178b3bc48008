"""What is usual in a community: how often its members get complaints, and how fast they get praise.

The verdict judges a ratee against these figures, so no single member may set them.
"""

from typing import TypedDict

import numpy as np

from aggregation.scoring.grouping import pair_key
from aggregation.scoring.ratings import DAY, Ratings

LATEST = 20_000
"""The norms are taken from this many of the community's latest ratings."""
MOST_VOTES = 100
"""The most ratings that one member counts for in the community's usual share of complaints."""
PRIOR_RATE, PRIOR_RATINGS = 0.05, 20
"""The usual rate's prior: `PRIOR_RATINGS` pseudo-ratings at `PRIOR_RATE`.

With fewer real ratings than that, the usual rate is unknown.
"""
WINDOWS = 60, 3600, DAY, 7 * DAY
"""The periods, in seconds, over which the pace of praise is measured."""
BUSY_QUANTILE = 0.9


class Norms(TypedDict):
    usual_rate: float | None
    """The usual share of negative ratings, or None if too few members have been rated to say."""
    busy: list[int]
    """How many good ratings a busy member gets within each of `WINDOWS`, such as an hour.

    Each figure is the 90th percentile, over the members, of a member's highest count in one such period.
    """


UNKNOWN = Norms(usual_rate=None, busy=[0] * len(WINDOWS))


def norms_of(community: Ratings) -> Norms:
    """Compute the community's usual share of complaints, and how fast its busy members get good ratings.

    The most rated member is left out, since their ratings could otherwise be all of the latest ones.
    """
    members, count = np.unique(community.ratee[-LATEST:], return_counts=True)
    latest = community[np.flatnonzero(community.ratee != members[count.argmax()])[-LATEST:]]
    praise = latest[latest.polarity >= 0]
    return Norms(usual_rate=_usual_rate(latest), busy=[_busy(praise, window) for window in WINDOWS])


def _usual_rate(ratings: Ratings) -> float | None:
    """Average the members' complaint rates, without the member who adds the most complaints."""
    if not ratings:
        return None
    _, member, count = np.unique(ratings.ratee, return_inverse=True, return_counts=True)
    votes = np.minimum(count, MOST_VOTES)
    complaints = np.bincount(member, ratings.polarity < 0) * votes / count
    counted = np.arange(len(count)) != complaints.argmax()
    if (total := votes[counted].sum()) < PRIOR_RATINGS:
        return None
    return float((complaints[counted].sum() + PRIOR_RATINGS * PRIOR_RATE) / (total + PRIOR_RATINGS))


def _busy(praise: Ratings, window: float) -> int:
    members, member = np.unique(praise.ratee, return_inverse=True)
    if len(members) < 2:
        return 0
    period = (praise.time // window).astype(np.int64)
    _, first, count = np.unique(pair_key(member, period), return_index=True, return_counts=True)
    most = np.zeros(len(members), np.int64)
    np.maximum.at(most, member[first], count)
    return int(np.quantile(most, BUSY_QUANTILE, method="lower"))
