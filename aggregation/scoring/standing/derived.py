"""Derived credibility: the rater's own ORAS reputation from strictly earlier feedback.

That reputation is taken with a = b = 0 and derived credibility in turn, so it is the mean of the ratings the
rater had received, each weighted by the credibility it had when it was given.
"""

import numpy as np

from aggregation.scoring.ratings import Floats, Ratings
from aggregation.scoring.standing.replay import rows

UNKNOWN = 0.5


def replay(community: Ratings) -> Floats:
    credibility = np.empty(len(community))
    received: dict[int, tuple[float, float]] = {}  # sum(W * v) and sum(W) by member
    held: list[tuple[int, float, float]] = []  # Ratings of one moment must not see each other.
    now = -np.inf
    for row, (time, rater, ratee, value) in enumerate(
        rows(community.time, community.rater, community.ratee, community.value)
    ):
        if time > now:
            for member, weighted_value, weight in held:
                points, total = received.get(member, (0.0, 0.0))
                received[member] = points + weighted_value, total + weight
            held.clear()
            now = time
        points, total = received.get(rater, (0.0, 0.0))
        credibility[row] = weight = points / total if total > 0 else UNKNOWN
        held.append((ratee, weight * value, weight))
    return credibility
