"""Two safety limits on the chance that the forecast's regression predicts.

`near_record` keeps the chance near the ratee's plain share of good ratings. `limited`, known as the limiter,
caps how far a few ratings can move it.
"""

from collections import deque

import numpy as np

from aggregation.scoring.ratings import Floats, Mask

BELOW, ABOVE = 2.0, 1.0
"""How far a forecast may lie below and above the estimate from plain counts, in log-odds."""
USUAL_RATINGS = 4
"""The prior of the plain share: this many imaginary ratings with the usual share of complaints."""

FEW = 5
"""Ratings whose weights add up to this can move a forecast by at most what `maximum_steps` returns."""
LIVE = 2 * FEW
"""An earlier forecast constrains later ones until the ratings since then weigh more than this in total."""
REPLAYED = 80
"""The total weight of the latest ratings that `limited` steps through.

This much is enough for the chance to rise from 0 to 1 at the slowest allowed pace.
"""


def near_record(log_odds: Floats, sums: Floats, usual_bad: float) -> Floats:
    """Clip the regression's log-odds to a range around what plain counts of good and bad ratings suggest.

    The counts ignore dates. The clip is needed because a regression extrapolates to mixes of features that it
    never saw. With it, a long pause cannot sink a long clean history, and one good rating cannot redeem a bad
    history.
    """
    good, bad, good_3, bad_3, good_20, bad_20 = sums
    risk = (bad + USUAL_RATINGS * usual_bad) / (good + bad + USUAL_RATINGS)
    risk = np.maximum(risk, (bad_3 + risk) / (good_3 + bad_3 + 1))
    highest = np.log((good_20 + (1 - usual_bad)) / (bad_20 + usual_bad)) + ABOVE
    return np.minimum(np.maximum(log_odds, np.log(1 / risk - 1) - BELOW), highest)


def maximum_steps(good: Floats, bad: Floats) -> tuple[Floats, Floats]:
    """Return the largest fall and the largest rise in the forecast that a few new ratings may cause.

    "A few" means a total weight of `FEW`. `good` and `bad` are the total weights of the ratee's earlier good
    and bad ratings.
    """
    return np.maximum(0.2, 1.1 / np.sqrt(good + bad + 1)), np.maximum(0.07, 0.7 / (bad + 1))


def limited(chances: Floats, sums: Floats, weight: Floats, bad: Mask) -> float:
    """Return the current chance of a good rating, limited so that a few ratings cannot have moved it far.

    `chances` has the regression's output before each rating, and finally for now. The function steps through
    them, and keeps each limited chance as a checkpoint. Later chances must stay within `maximum_steps` of
    each recent checkpoint. The allowed fall grows in proportion once the bad ratings since a checkpoint weigh
    more than `FEW`, and so does the allowed rise with the good ones.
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
