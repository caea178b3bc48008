"""How much each rating counts in a forecast, from 0 to 1.

    weight = max(closed weight, openness * open weight) * min(1, size of the deal / small)

The closed weight depends on the trust that the rater has earned (their standing). The open weight only
discounts repeats and bursts. `standing.weights` computes both. Two figures are learnt for each community:
`small`, the deal size below which a rating counts less, and `openness`, which runs from 0 where most raters
have standing to 1 where few have any.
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
"""The lowest weight that counts: a rating below it is ignored. Deal size alone never takes one below it."""
SLIGHT = 0.1
"""A rating's weight or a rater's standing below this is treated as negligible in flags and reasons."""
SMALL = 0.05
"""The deal size, from 0 to 1, from which a rating counts in full. By default it is an amount of 20."""
CLOSED_FROM, OPEN_UP_TO = 0.5, 0.1
"""Openness is 0 if the raters' mean standing is `CLOSED_FROM` or more, and 1 if `OPEN_UP_TO` or less."""
MOST_VOTES = 30
CONTEXT = 1000
"""How many of the ratee's earlier ratings are read to compute a weight that has not been stored."""


def of_record(ratings: Ratings, fit: Fit | None, *, several_accounts: bool = False) -> Floats:
    """Return how much each of one ratee's ratings counts in the forecast, from 0 to 1."""
    if not ratings:
        return np.empty(0)
    closed, open_ = closed_and_open(ratings, several_accounts=several_accounts)
    if fit:
        return combined(closed, open_, ratings.size, fit["openness"], fit["small"])
    return combined(closed, open_, ratings.size, openness_so_far(ratings), small_deal(ratings.size.max()))


def closed_and_open(ratings: Ratings, *, several_accounts: bool) -> tuple[Floats, Floats]:
    """Return two weights for each of a ratee's ratings, computing any that are not stored.

    The first (closed) depends on the trust that the rater has earned. The second (open) only discounts
    repeats and bursts. The stored weights treat each account alone, so for a ratee with several accounts all
    are computed again.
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
    """Estimate, at each of a ratee's ratings, how much new or unknown raters should count, from 0 to 1.

    The fewer of this ratee's raters so far had earned trust, the more they count. The estimate stands in for
    `community_openness` until the community's forecast has been fitted.
    """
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
    """Return the deal size below which a rating counts less: `SMALL`, or half the usual size if lower."""
    return min(SMALL, float(usual_size) / 2)


def community_openness(sample: Ratings) -> float:
    """Return how much ratings by new or unknown accounts should count in this community, from 0 to 1.

    The result is 1 where few raters have earned trust (standing), as in a shop with one-time buyers, and 0
    where most have. It is computed from the raters' mean standing. In that mean, each ratee counts once for
    each day on which they were rated, up to `MOST_VOTES` days. Busy shops thus outweigh members who are
    seldom rated, and fake ratings of a few ratees cannot raise the result.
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
