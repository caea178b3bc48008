"""Derived credibility: the rater's own ORAS reputation from strictly earlier feedback.

That reputation is taken with a = b = 0 and derived credibility in turn, so it is the mean of the ratings the
rater had received, each weighted by the credibility it had when it was given.
"""

import numpy as np

from aggregation.scoring.ratings import Floats
from aggregation.scoring.standing.replay import Replay, numbers

UNKNOWN = 0.5


def fill(replay: Replay, column: Floats) -> None:
    known, value = column[: replay.start], replay.community.value
    points = numbers(replay.initial_totals(np.add, known * value[: replay.start]))
    total = numbers(replay.initial_totals(np.add, known))
    counted = numbers(replay.initial_places())
    received, values, credibility = numbers(replay.received.rows), numbers(value), numbers(column)
    for row, rater, end in replay.steps():
        if counted[rater] < end:
            for each in received[counted[rater] : end]:
                points[rater] += credibility[each] * values[each]
                total[rater] += credibility[each]
            counted[rater] = end
        if total[rater] > 0:
            credibility[row] = points[rater] / total[rater]
