"""How much each of a ratee's ratings counts in the verdict.

The weights start from those of the `forecast` model, which are low for repeats, accounts that rate each
other, bursts, tiny deals and new or unknown raters. Suspected fake praise counts for less still, but
complaints are not discounted for coming together. One rater's praise adds up to at most 1, and so do their
complaints. A new complaint changes the weight of no earlier rating.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from aggregation.scoring.models.forecast import weights
from aggregation.scoring.models.forecast.fits import Fit, norms_in
from aggregation.scoring.ratings import Floats, Ints, Ratings
from aggregation.scoring.verdict.bursts import Burst, find_bursts

TAIL, TAIL_EVIDENCE = 1_000, 100
"""A verdict reads back to the `TAIL`-th last good rating, or further if these weigh under `TAIL_EVIDENCE`."""


class Evidence(NamedTuple):
    """A ratee's latest ratings in one community, with how much each counts in the verdict."""

    ratings: Ratings
    """The ratings that were read."""
    good: Ints
    """The indexes of the ratings that are not negative."""
    bad: Ints
    """The indexes of the negative ratings."""
    weight: Floats
    """How much each rating counts, from 0 to 1."""
    credibility: Floats
    """The total weight of all the praise by each rating's rater, or of all their complaints if it is one."""
    praised: float
    """The total weight of the ratings that are not negative."""
    burst: Burst | None


def evidence_in(ratings: Ratings, fit: Fit | None, *, several_accounts: bool) -> Evidence:
    """Return a ratee's latest ratings, with how much each counts in the verdict. There must be some."""
    if len(ratings) > TAIL:
        good, size = np.flatnonzero(ratings.polarity >= 0), TAIL
        while size < len(good):
            evidence = _weigh(ratings[good[-size] :], fit, several_accounts)
            if evidence.praised >= TAIL_EVIDENCE:
                return evidence
            size *= 8  # A flood of worthless ratings must not push the real ones out of sight.
    return _weigh(ratings, fit, several_accounts)


def _weigh(ratings: Ratings, fit: Fit | None, several_accounts: bool) -> Evidence:
    negative = ratings.polarity < 0
    [good], [bad] = (~negative).nonzero(), negative.nonzero()
    closed, open_ = weights.closed_and_open(ratings, several_accounts=several_accounts)
    openness: Floats | float
    if fit:
        openness, small = fit["openness"], fit["small"]
    else:
        openness = weights.openness_so_far(ratings)
        small = weights.small_deal(ratings.size[good].max(initial=0))
    limit, burst = find_bursts(ratings, good, norms_in(fit)["busy"]) or (None, None)
    if limit is not None or open_.min() < 1:
        open_ = open_.copy()
        open_[good] = np.minimum(open_[good], 1 if limit is None else limit)
        open_[bad] = _burst_discount_of_complaints(open_, ratings.rater, bad)
    weight = credibility = weights.combined(closed, open_, ratings.size, openness, small)
    if len(set(ratings.rater.tolist())) < len(ratings):
        weight, credibility = _once_for_each_rater(weight, ratings.raters.code, good, bad)
    return Evidence(ratings, good, bad, weight, credibility, float(weight[good].sum()), burst)


def _burst_discount_of_complaints(pace: Floats, rater: Ints, bad: Ints) -> Floats:
    """Return a factor on each complaint's weight: 1 normally, and less if it came amid a burst of praise.

    The factor is the mean of `pace`, each rating's own burst factor, since the previous complaint. The
    complaint itself and repeated praise enter that mean as 1. A run of complaints therefore counts in full,
    however fast it comes. But when a shop's sale brings hundreds of ratings, its few complaints are
    discounted like the praise around them, or the sale would look like a run of complaints.
    """
    first = np.unique(rater, return_index=True)[1]
    counted = np.ones(len(pace))
    counted[first] = pace[first]
    counted[bad] = 1
    return np.diff(counted.cumsum()[bad], prepend=0) / np.diff(bad, prepend=-1)


def _once_for_each_rater(alone: Floats, rater: Ints, good: Ints, bad: Ints) -> tuple[Floats, Floats]:
    """Scale the weights so that one rater's praise adds up to at most 1, and so do their complaints.

    `alone` is each rating's weight before scaling. The results are `Evidence.weight` and
    `Evidence.credibility`. A rater's good ratings share their total evenly. Their complaints are scaled by
    the ratio of complaints to good ratings, up to 1, so a regular customer's one complaint after twenty good
    deals counts a twentieth.
    """
    weight, credibility = np.zeros((2, len(alone)))
    praises = np.bincount(rater[good], minlength=int(rater.max()) + 1)
    for rows in good, bad:
        credibility[rows] = np.minimum(1, np.bincount(rater[rows], alone[rows]))[rater[rows]]
    weight[good] = credibility[good] / praises[rater[good]]
    count, total, counted = Counter[int](), defaultdict[int, float](float), defaultdict[int, float](float)
    for row, each in zip(bad.tolist(), rater[bad].tolist(), strict=True):
        count[each] += 1
        total[each] += alone[row]
        so_far = min(1, total[each]) * count[each] / max(count[each], praises[each])
        weight[row], counted[each] = so_far - counted[each], so_far
    return weight, credibility
