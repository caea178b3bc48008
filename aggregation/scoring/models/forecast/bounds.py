"""How far a fit may take a forecast from what the record plainly says.

A regression answers any mix of features, also one that it never saw, such as a long record after years of
silence. The bounds use no dates and nothing of the fit but the usual rate.
"""

import math

from aggregation.scoring.models.forecast.histories import Histories
from aggregation.scoring.ratings import Floats, Mask

BELOW, ABOVE = 0.5, 0.3
"""In log-odds."""
LATELY, LONG = 3, 20
"""Half-lives, in ratings."""
LATELY_USUAL, LONG_USUAL = 1, 4
"""So many ratings at the usual rate are added to each."""


def record_bounds(histories: Histories, weight: Floats, bad: Mask, usual_bad: float) -> tuple[float, float]:
    """The least and the most log-odds for one ratee. A negative rating can only lower them."""

    def plain(half_life: float, added: float) -> float:
        good_weight, bad_weight = histories.by_rank(weight, bad, half_life)[:, 0]
        return math.log((good_weight + added * (1 - usual_bad)) / (bad_weight + added * usual_bad))

    usual = math.log((1 - usual_bad) / usual_bad)
    lately, long = plain(LATELY, LATELY_USUAL), plain(LONG, LONG_USUAL)
    shortfall = max(0, usual - lately, usual - long)
    return usual - BELOW - 2 * shortfall, long + ABOVE
