"""The recent base rate: the share of complaints in the latest ratings of other members.

Trouble comes to a community in waves, which one member's record cannot show.
"""

import numpy as np

from aggregation.scoring.models.forecast import weights
from aggregation.scoring.ratings import DAY, Floats, Ints, Mask, Ratings

NAMES = ("base_rate_minutes", "base_rate_month")
HALF_LIVES = np.array([300, 30 * DAY])
"""The half-life of each of `NAMES`, in seconds."""
WINDOW, REACH = 100, 1000
"""The base rate uses the last `WINDOW` ratings that have weight, of the community's last `REACH` ratings."""
RATERS = 10
"""The base rate ignores the raters of this many of the ratee's latest ratings.

They already affect the forecast through those ratings, and must not affect it a second time.
"""
USUAL = 2
"""The base rate's prior: this many imaginary ratings with the community's usual share of complaints."""
LOWEST, HIGHEST = -2.0, 0.5
"""The bounds on what the recent base rate adds to the log-odds."""


def features(
    community: Ratings, now: Floats, accounts: Ints, raters: Ints, *, openness: float, usual_bad: float
) -> Floats:
    """Return how much more common than usual complaints have lately been in the community, in log-odds.

    The result has a row for each half-life in `NAMES`, and a column for each moment in `now`. For each
    moment, `accounts` has the ratee's accounts and `raters` the ratee's latest raters; ratings of the former
    and by the latter are ignored. Where new accounts count in full (`openness` is 1), the row for the last
    minutes is 0, since anyone could fill those minutes with fake ratings.
    """
    ends = community.time.searchsorted(now, "right")
    reached = slice(first := max(0, int(ends.min()) - REACH), int(ends.max()))
    standing = community.standing
    weight = np.maximum(standing["closed_weight"][reached], openness * standing["open_weight"][reached])
    if not len(weighty := np.flatnonzero(weight >= weights.LEAST)):
        return np.zeros((len(NAMES), len(now)))
    places = weighty.searchsorted(ends - first)[:, None] - np.arange(1, WINDOW + 1)
    rows = weighty[np.maximum(places, 0)] + first
    weight, rater = weight[rows - first], community.rater[rows]
    weight *= (places >= 0) & (rows >= ends[:, None] - REACH) & ~_among(community.ratee[rows], accounts)
    weight *= (rater < 0) | ~_among(rater, raters)
    bad = np.array([each.polarity < 0 for each in community.outcomes])[community.outcome[rows]]
    halvings = np.abs(now[:, None] - community.time[rows]) / HALF_LIVES[:, None, None]
    left = weight * np.exp2(-np.minimum(halvings, 100))
    good_weight, bad_weight = (left * ~bad).sum(axis=2), (left * bad).sum(axis=2)
    found = np.log1p(bad_weight / (USUAL * usual_bad)) - np.log1p(good_weight / (USUAL * (1 - usual_bad)))
    found[0] *= 1 - openness
    return found


def _among(members: Ints, sets: Ints) -> Mask:
    return (members[:, None, :] == sets[:, :, None]).any(axis=1)
