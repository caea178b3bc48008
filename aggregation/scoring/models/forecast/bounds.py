"""Two bounds on the regression's output.

One keeps it near the record's plain share of good ratings. The other, the limiter, caps how far a few ratings
can move it.
"""

from collections import deque

import numpy as np

from aggregation.scoring.ratings import Floats, Mask

BELOW, ABOVE = 2.0, 1.0
"""How far a forecast may lie below and above the estimate from plain counts, in log-odds."""
USUAL_RATINGS = 4
"""This many ratings at the community's usual rate are added to the whole record, as a prior."""

FEW = 5
"""Ratings of this much weight move a forecast by at most one maximum step."""
LIVE = 2 * FEW
"""A checkpoint limits the forecast until more than this much weight has followed it."""
REPLAYED = 80
"""The weight of the latest ratings that the limiter replays: enough to rise from 0 to 1 at its slowest."""


def near_record(log_odds: Floats, sums: Floats, usual_bad: float) -> Floats:
    """Clip each example's log-odds to a range around estimates from plain counts, which ignore dates.

    A regression extrapolates to mixes of features that it never saw. With the clip, a long pause cannot sink
    a long clean record, and one good rating cannot redeem a bad one.
    """
    good, bad, good_3, bad_3, good_20, bad_20 = sums
    risk = (bad + USUAL_RATINGS * usual_bad) / (good + bad + USUAL_RATINGS)
    risk = np.maximum(risk, (bad_3 + risk) / (good_3 + bad_3 + 1))
    highest = np.log((good_20 + (1 - usual_bad)) / (bad_20 + usual_bad)) + ABOVE
    return np.minimum(np.maximum(log_odds, np.log(1 / risk - 1) - BELOW), highest)


def maximum_steps(good: Floats, bad: Floats) -> tuple[Floats, Floats]:
    """Return how far `FEW` units of weight may lower and raise the forecast of a record of these weights."""
    return np.maximum(0.2, 1.1 / np.sqrt(good + bad + 1)), np.maximum(0.07, 0.7 / (bad + 1))


def limited(chances: Floats, sums: Floats, weight: Floats, bad: Mask) -> float:
    """Return the current chance, limited in how fast it may have moved.

    `chances` has the regression's output before each rating, and then now. The limited chance before each
    rating is a checkpoint. Later ones stay within its maximum steps, which grow in proportion once more than
    `FEW` of bad or of good weight has come.
    """
    live = deque[tuple[float, float, float, float, float]]()
    bounded, good_so_far, bad_so_far = float(chances[0]), 0.0, 0.0
    low, high = 0.0, 1.0  # A chance between these satisfies every live checkpoint, which saves checking each.
    steps = chances[1:], weight, bad, *maximum_steps(sums[0, :-1], sums[1, :-1])
    for wanted, added, negative, down, up in zip(*(each.tolist() for each in steps), strict=True):
        live.append((good_so_far, bad_so_far, bounded, down, up))
        low, high = max(low, bounded - down), min(high, bounded + up)
        if negative:
            bad_so_far += added
            bounded = min(bounded, wanted)  # A complaint never raises a forecast.
        else:
            good_so_far += added
            bounded = wanted
        if not low <= bounded <= high:
            while good_so_far + bad_so_far - live[0][0] - live[0][1] > LIVE + 1e-9:
                live.popleft()
            low = max([at - fall * max(1, (bad_so_far - b) / FEW) for _, b, at, fall, _ in live])
            high = min([at + rise * max(1, (good_so_far - g) / FEW) for g, _, at, _, rise in live])
            bounded = min(max(bounded, low), high)
    return bounded
