"""How much each rating counts in a forecast.

    weight = freshness * (proof + (1 - proof) * benefit of the doubt)

`proof` is the rater's anchored standing or reported reputation. What is missing of it makes them a stranger.
"""

import numpy as np

from aggregation.scoring.credibility import proven
from aggregation.scoring.models.forecast.histories import Histories
from aggregation.scoring.ratings import DAY, Floats, Ints, Mask, Ratings

FIRST_COMPLAINT = 0.5
"""Victims are often newcomers, so a stranger's negative rating tells much. Their praise tells little."""
SHIELD, BACKING = 3, 10
"""This much proven praise halves a stranger's complaint. A proven complaint multiplies what it takes."""
FIRST_PRAISE = 0.001
NEXT_STRANGER = 0.75
"""Each stranger counts this much of the one before, so any number of them add up to four times the first."""
UNNAMED = 0.5
"""A rater whom the community does not name cannot earn standing, so the lack of it says nothing."""
REPEAT_DAYS = 7
SLIGHT = 0.1
"""A rating of less weight does not end a pause, and the reasons say that it counts for little."""
CLOSED_FROM, OPEN_UP_TO = 0.5, 0.1
"""Mean proof at which a community's strangers get no more than the above, and at which they count in full."""
MOST_VOTES = 30


def weigh(histories: Histories, proof: Floats, fresh: Floats, bad: Mask, least: Floats) -> Floats:
    """`least` is from `least_doubt`."""
    vouched, strange = proof * fresh, (1 - proof) * fresh
    backing = 1 + BACKING * histories.earlier(vouched * bad)
    complaint = FIRST_COMPLAINT * backing / (backing + histories.earlier(vouched * ~bad) / SHIELD)
    doubt = np.where(bad, complaint, FIRST_PRAISE)
    doubt *= waning(np.where(bad, histories.earlier(strange * bad), histories.earlier(strange * ~bad)))
    return vouched + strange * np.maximum(doubt, least)


def least_doubt(ratings: Ratings, openness: float | Floats) -> Floats:
    """The least benefit of the doubt that each rater gets."""
    return np.maximum(openness, UNNAMED * _unknowable(ratings))


def _unknowable(ratings: Ratings) -> Mask:
    return (ratings.rater < 0) & np.isnan(ratings.reported)


def waning(strangers_before: Floats) -> Floats:
    return np.exp(np.minimum(strangers_before, 200) * np.log(NEXT_STRANGER))


def freshness(pair: Ints, bad: Mask, time: Floats) -> Floats:
    """1, but less for a verdict that the same rater gave within `REPEAT_DAYS`. Pairs are numbered from 0."""
    keys = np.sort((pair << 1 | bad) << 32 | np.arange(len(pair)))
    again = np.flatnonzero(np.diff(keys >> 32) == 0)
    earlier, later = keys[again] & 0xFFFFFFFF, keys[again + 1] & 0xFFFFFFFF
    fresh = np.ones(len(pair))
    fresh[later] = np.minimum(1, (time[later] - time[earlier]) / (REPEAT_DAYS * DAY))
    return fresh


def community_openness(sample: Ratings) -> float:
    """The least that a stranger counts. Where few raters have any proof, strangers are all there is.

    A ratee has a vote for each day with a rating, up to `MOST_VOTES`. So busy shops outvote members who are
    seldom rated, and fake ratings of a few cannot open a community.
    """
    if not (sample := sample[~_unknowable(sample)]):
        return 1.0
    _, code = np.unique(sample.ratee, return_inverse=True)
    _, day = np.unique(sample.time // DAY, return_inverse=True)
    ratee_days, vote = np.unique(code * len(sample) + day, return_inverse=True)
    proof = np.bincount(vote, proven(sample)) / np.bincount(vote)
    days = np.bincount(voter := ratee_days // len(sample))
    usual = np.average(proof, weights=np.minimum(1, MOST_VOTES / days)[voter])
    return float(np.clip((CLOSED_FROM - usual) / (CLOSED_FROM - OPEN_UP_TO), 0, 1) ** 2)


def ratee_openness(proof: Floats) -> float:
    """The same without a fit: the more proven ratings the ratee has, the less strangers are needed."""
    return float(np.exp(-proof.sum()))


def unfitted_openness(proof: Floats, bad: Mask) -> Floats:
    """For each rating. A proven complaint is no reason to doubt the complaints of strangers."""
    return np.where(bad, ratee_openness(proof[~bad]), ratee_openness(proof))
