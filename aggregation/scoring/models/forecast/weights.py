"""How much each rating counts in a forecast, from 0 to 1.

    weight = max(closed weight, openness * open weight) * min(1, size of the deal / small)

The pass stores the closed and the open weight (see `standing.weights`), and the fit gives the rest.
"""

from dataclasses import replace

import numpy as np

from aggregation.scoring.credibility import proven
from aggregation.scoring.grouping import Grouped
from aggregation.scoring.models.forecast.fits import Fit
from aggregation.scoring.ratings import DAY, Floats, Ratings
from aggregation.scoring.standing import standing_of
from aggregation.scoring.standing.weights import closed_weights, open_weights, unknowable

LEAST = 0.05
"""A rating of less weight is ignored. A small deal alone takes no rating below this."""
SLIGHT = 0.1
"""A weight or a proof below this is said to count for little."""
SMALL = 0.05
"""The size of deal from which a rating counts in full: an amount of 20, where gamma is 400."""
CLOSED_FROM, OPEN_UP_TO = 0.5, 0.1
"""The raters' mean proof at which a community's openness is 0, and at which it is 1."""
MOST_VOTES = 30
CONTEXT = 1000
"""A rating that the pass has not reached is weighed against so many before it."""


def of_record(ratings: Ratings, fit: Fit | None, *, several_accounts: bool = False) -> Floats:
    """The weights of one ratee's ratings."""
    if not ratings:
        return np.empty(0)
    closed, open_ = closed_and_open(ratings, several_accounts=several_accounts)
    if fit:
        return combined(closed, open_, ratings.size, fit["openness"], fit["small"])
    return combined(closed, open_, ratings.size, openness_so_far(ratings), small_deal(ratings.size.max()))


def closed_and_open(ratings: Ratings, *, several_accounts: bool) -> tuple[Floats, Floats]:
    """The two stored weights. The pass sees each account alone, so a ratee's several are weighed anew."""
    closed, open_ = standing_of(ratings, "closed_weight"), standing_of(ratings, "open_weight")
    if several_accounts or closed.min() < 0:
        new = 0 if several_accounts else int(closed.argmin())
        tail = ratings[max(0, new - CONTEXT) :]
        tail = replace(tail, ratee=np.zeros(len(tail), np.int64))
        tail_open = open_weights(tail, received := Grouped(tail.ratee))
        tail_closed = closed_weights(tail, received, tail_open)
        open_ = np.concatenate([open_[:new], tail_open[new - len(ratings) :]])
        closed = np.concatenate([closed[:new], tail_closed[new - len(ratings) :]])
    return closed, open_


def openness_so_far(ratings: Ratings) -> Floats:
    """Without a fit, estimate the community's openness at each rating from the ratee's own raters."""
    return _openness(proven(ratings).cumsum() / np.arange(1, len(ratings) + 1))


def combined(closed: Floats, open_: Floats, size: Floats, openness: Floats | float, small: float) -> Floats:
    weight = np.maximum(closed, openness * open_)
    counts = weight >= LEAST
    if size.min(initial=small) < small:
        weight *= np.minimum(size / small, 1)
        np.maximum(weight, LEAST, out=weight)
    weight *= counts
    return weight


def small_deal(usual_size: float) -> float:
    """Where deals are usually small, or in a unit that makes them look so, the threshold is lower."""
    return min(SMALL, float(usual_size) / 2)


def community_openness(sample: Ratings) -> float:
    """From 0 to 1, how much strangers count. Where few raters have any proof, strangers are all there is.

    A ratee has a vote for each day with a rating, up to `MOST_VOTES`. So busy shops outvote members who are
    seldom rated, and fake ratings of a few cannot open a community.
    """
    if not (sample := sample[~unknowable(sample)]):
        return 1.0
    _, code = np.unique(sample.ratee, return_inverse=True)
    _, day = np.unique(sample.time // DAY, return_inverse=True)
    ratee_days, vote = np.unique(code * len(sample) + day, return_inverse=True)
    proof = np.bincount(vote, proven(sample)) / np.bincount(vote)
    days = np.bincount(voter := ratee_days // len(sample))
    return float(_openness(np.average(proof, weights=np.minimum(1, MOST_VOTES / days)[voter])))


def _openness(mean_proof: Floats | float) -> Floats:
    return np.clip((CLOSED_FROM - mean_proof) / (CLOSED_FROM - OPEN_UP_TO), 0, 1) ** 2
