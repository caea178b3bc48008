"""How much each of a ratee's ratings counts in the verdict.

The weights start from the forecast's, which are low for repeats, rings, bursts, tiny deals and raters without
standing. Suspected fakes count for less still, and complaints are not discounted for coming together. A rater
counts at most 1 for the ratee and 1 against. A new complaint changes the weight of no earlier rating.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from aggregation.scoring.models.forecast import weights
from aggregation.scoring.models.forecast.fits import Fit, norms_in
from aggregation.scoring.ratings import Floats, Ints, Ratings
from aggregation.scoring.verdict.bursts import Burst, find_bursts

TAIL, TAIL_EVIDENCE = 1_000, 100
"""A record is read back to its `TAIL` latest good ratings, or further until those hold `TAIL_EVIDENCE`."""


class Evidence(NamedTuple):
    ratings: Ratings
    """The ratings that were read."""
    good: Ints
    bad: Ints
    """The rows that are not negative, and those that are."""
    weight: Floats
    """How much each rating counts, from 0 to 1."""
    credibility: Floats
    """For each rating, how much all of its rater's praise counts, or all of their complaints."""
    praised: float
    """The weight of the good ratings."""
    burst: Burst | None


def evidence_in(ratings: Ratings, fit: Fit | None, *, several_accounts: bool) -> Evidence:
    """Weigh the end of one ratee's record. There must be at least one rating."""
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
        open_[bad] = _pace_of_complaints(open_, ratings.rater, bad)
    weight = credibility = weights.combined(closed, open_, ratings.size, openness, small)
    if len(set(ratings.rater.tolist())) < len(ratings):
        weight, credibility = _once_for_each_rater(weight, ratings.raters.code, good, bad)
    return Evidence(ratings, good, bad, weight, credibility, float(weight[good].sum()), burst)


def _pace_of_complaints(pace: Floats, rater: Ints, bad: Ints) -> Floats:
    """Give each complaint the mean weight of the new raters' praise since the previous one, and itself.

    A run of complaints then counts in full, however fast it comes. The few complaints among a sale's hundreds
    of ratings are discounted as those ratings are, or the sale would look like such a run.
    """
    first = np.unique(rater, return_index=True)[1]
    counted = np.ones(len(pace))
    counted[first] = pace[first]
    counted[bad] = 1
    return np.diff(counted.cumsum()[bad], prepend=0) / np.diff(bad, prepend=-1)


def _once_for_each_rater(alone: Floats, rater: Ints, good: Ints, bad: Ints) -> tuple[Floats, Floats]:
    """Return the weights and the credibilities, given what each rating would count alone.

    A rater's good ratings share their weight evenly. Their complaints count as much again only once they are
    as many, so a regular's one bad deal in twenty is a twentieth of a complaint.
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
