"""Collaborative filtering: finding the ratee's raters who rate others much as the person who asks does."""

import numpy as np

from aggregation.scoring.model import Context
from aggregation.scoring.network import Network
from aggregation.scoring.ratings import Ints, Mask, Ratings, positions


def from_nearest(ratings: Ratings, count: int, context: Context) -> Mask:
    """Return a mask of the ratings by the person who asks, and by the `count` raters most like them.

    Similarity is the mean of 1 - |difference| over the people whom both have rated. One more term of 1/2 is
    added as a prior, so that a single coincidence does not outrank long agreement. Ties go to the more recent
    rater.
    """
    own = ratings.by(context.viewer)
    network = Network(ratings, context)
    mine = network.opinions()
    theirs, same_ratee = network.second_opinions(mine)

    members, code = ratings.raters
    # Unnamed raters are numbered separately in the graph and in `ratings`, so they must not match.
    rater = np.where(theirs.rater < 0, len(members), positions(members, theirs.rater))
    shared = np.bincount(rater, minlength=len(members) + 1)
    agreement = np.bincount(
        rater, 1 - np.abs(theirs.value - mine.value[same_ratee]), minlength=len(members) + 1
    )

    rows: Ints = np.flatnonzero(ratings.latest() & ~own & (shared[code] > 0))
    likeness = (agreement[code[rows]] + 0.5) / (shared[code[rows]] + 1)
    nearest = rows[np.argsort(likeness.round(9), kind="stable")[-count:]]
    return own | ratings.by(ratings.rater[nearest])
