"""How much each rating counts in a forecast.

    weight = freshness * (proof + (1 - proof) * benefit of the doubt)

`proof` is the rater's anchored standing or reported reputation. What is missing of it makes them a stranger.
"""

import numpy as np

from aggregation.scoring.models.forecast.histories import Histories
from aggregation.scoring.ratings import DAY, Floats, Ints, Mask

FIRST_COMPLAINT = 0.5
"""Victims are often newcomers, so a stranger's negative rating tells much. Their praise tells little."""
SHIELD, BACKING = 3, 10
"""This much proven praise halves a stranger's complaint. A proven complaint multiplies what it takes."""
FIRST_PRAISE = 0.001
NEXT_STRANGER = 0.75
"""Each stranger counts this much of the one before, so any number of them add up to four times the first."""
REPEAT_DAYS = 7
SLIGHT = 0.1
"""A rating of less weight does not end a pause, and the reasons say that it counts for little."""
CLOSED_FROM, OPEN_UP_TO = 0.5, 0.1
"""Mean proof at which a community's strangers get no more than the above, and at which they count in full."""


def weigh(histories: Histories, proof: Floats, fresh: Floats, bad: Mask, openness: float) -> Floats:
    vouched, strange = proof * fresh, (1 - proof) * fresh
    backing = 1 + BACKING * histories.earlier(vouched * bad)
    complaint = FIRST_COMPLAINT * backing / (backing + histories.earlier(vouched * ~bad) / SHIELD)
    doubt = np.where(bad, complaint, FIRST_PRAISE)
    doubt *= waning(np.where(bad, histories.earlier(strange * bad), histories.earlier(strange * ~bad)))
    return vouched + strange * np.maximum(doubt, openness)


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


def community_openness(proof: Floats, ratee: Ints) -> float:
    """The least that a stranger counts. Where few raters have any proof, strangers are all there is.

    Each ratee has one vote, so that fake ratings of a few cannot open a community.
    """
    _, code = np.unique(ratee, return_inverse=True)
    usual = (np.bincount(code, proof) / np.bincount(code)).mean()
    return float(np.clip((CLOSED_FROM - usual) / (CLOSED_FROM - OPEN_UP_TO), 0, 1) ** 2)


def ratee_openness(proof: Floats) -> float:
    """The same without a fit: the more proven ratings the ratee has, the less strangers are needed."""
    return float(np.exp(-proof.sum()))
