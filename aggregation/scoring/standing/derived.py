"""A rater's credibility, derived from the ratings that they had received before they gave theirs.

It is the mean of those ratings, each weighted by its own rater's derived credibility at the time. That equals
the rater's `oras` score with no weight on recency or deal size (a = b = 0).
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
