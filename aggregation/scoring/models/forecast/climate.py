"""How other members' deals have gone lately. Trouble comes in waves, which one record cannot show."""

import numpy as np

from aggregation.scoring.credibility import proven
from aggregation.scoring.models.forecast.weights import SLIGHT, least_doubt
from aggregation.scoring.ratings import DAY, Floats, Ints, Ratings

NAMES = ("climate_hour", "climate_last_50")
WINDOW, REACH = 50, 1000
"""The last 50 ratings of some weight are read, from among the community's last 1,000."""
HALF_LIVES = (1800, 30 * DAY)
"""In seconds, for each of `NAMES`."""
USUAL = 2
"""So many ratings at the usual rate are added to each sum."""


def features(community: Ratings, now: Floats, accounts: Ints, *, openness: float, usual_bad: float) -> Floats:
    """A row for each of `NAMES`: the log-odds of a negative rating up to each `now`, less the usual ones.

    `accounts` has a row for each case, with the ratee's accounts. Their ratings are passed over.
    """
    ends = community.time.searchsorted(now, "right")
    first = max(0, int(ends.min()) - REACH)
    community, ends = community[first : int(ends.max())], ends - first
    weights = np.maximum(proven(community), least_doubt(community, openness))
    if not len(weighty := np.flatnonzero(weights >= SLIGHT)):
        return np.zeros((len(NAMES), len(now)))

    places = weighty.searchsorted(ends)[:, None] - 1 - np.arange(WINDOW)
    rows = weighty[np.maximum(places, 0)]
    own = (community.ratee[rows][:, :, None] == accounts[:, None, :]).any(axis=2)
    weight = weights[rows] * ((places >= 0) & (rows >= ends[:, None] - REACH) & ~own)
    bad = (community.polarity < 0)[rows]
    age = now[:, None] - community.time[rows]
    left = np.array([weight * np.exp2(-np.clip(age / each, 0, 200)) for each in HALF_LIVES])
    good_weight, bad_weight = (left * ~bad).sum(axis=2), (left * bad).sum(axis=2)
    return np.log1p(bad_weight / (USUAL * usual_bad)) - np.log1p(good_weight / (USUAL * (1 - usual_bad)))
