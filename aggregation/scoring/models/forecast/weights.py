"""How much each rating counts in a forecast, from 0 to 1.

    weight = max(closed weight, openness * open weight) * min(1, size of the deal / small)

`standing.weights` computes and explains the closed and the open weight. The community's fit supplies `small`,
and `openness`, which runs from 0 where most raters have standing to 1 where few have any.
"""

from dataclasses import replace

import numpy as np

from aggregation.scoring.credibility import proven
from aggregation.scoring.grouping import Grouped
from aggregation.scoring.models.forecast.fits import Fit
from aggregation.scoring.ratings import DAY, Floats, Ratings
from aggregation.scoring.standing import standing_of
from aggregation.scoring.standing.weights import anonymous, closed_weights, open_weights

LEAST = 0.05
"""A rating of less weight is ignored. A small deal alone takes no rating below this."""
SLIGHT = 0.1
"""A rating's weight or a rater's standing below this is treated as negligible in flags and reasons."""
SMALL = 0.05
"""The size of deal from which a rating counts in full: an amount of 20, where gamma is 400."""
CLOSED_FROM, OPEN_UP_TO = 0.5, 0.1
"""The raters' mean proven standing at which a community's openness is 0, and at which it is 1."""
MOST_VOTES = 30
CONTEXT = 1000
"""A rating without stored weights is weighed in the context of this many earlier ratings of the ratee."""


def of_record(ratings: Ratings, fit: Fit | None, *, several_accounts: bool = False) -> Floats:
    """Return the weight of each of one ratee's ratings."""
    if not ratings:
        return np.empty(0)
    closed, open_ = closed_and_open(ratings, several_accounts=several_accounts)
    if fit:
        return combined(closed, open_, ratings.size, fit["openness"], fit["small"])
    return combined(closed, open_, ratings.size, openness_so_far(ratings), small_deal(ratings.size.max()))


def closed_and_open(ratings: Ratings, *, several_accounts: bool) -> tuple[Floats, Floats]:
    """Return the closed and the open weights of one ratee's ratings, computing any that are not stored.

    The stored weights treat each account alone, so those of a ratee with several are all recomputed.
    """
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
    """Return the size below which a deal counts less. It is lower where the usual deal is small too."""
    return min(SMALL, float(usual_size) / 2)


def community_openness(sample: Ratings) -> float:
    """Return how much raters without standing count, from 0 to 1: fully where few raters have any.

    It follows the raters' mean standing, in which a ratee has one vote for each day with a rating, up to
    `MOST_VOTES`. Busy shops thus outvote members who are seldom rated, and fake ratings of a few ratees
    cannot raise the openness.
    """
    if not (sample := sample[~anonymous(sample)]):
        return 1.0
    _, code = np.unique(sample.ratee, return_inverse=True)
    _, day = np.unique(sample.time // DAY, return_inverse=True)
    ratee_days, vote = np.unique(code * len(sample) + day, return_inverse=True)
    proof = np.bincount(vote, proven(sample)) / np.bincount(vote)
    days = np.bincount(voter := ratee_days // len(sample))
    return float(_openness(np.average(proof, weights=np.minimum(1, MOST_VOTES / days)[voter])))


def _openness(mean_proof: Floats | float) -> Floats:
    return np.clip((CLOSED_FROM - mean_proof) / (CLOSED_FROM - OPEN_UP_TO), 0, 1) ** 2
