"""Sporas, from Zacharia and Maes, "Trust Management Through Reputation Mechanisms".

    W    = 0.1 + 0.9 * v        E = R / D        Phi(R) = 1 - 1 / (1 + exp(-(R - D) / sigma))
    R'   = R + Phi(R) * R_rater * (W - E) / theta
    RD'2 = lambda * RD^2 + (R_rater * (W - E))^2 / theta        lambda = 1 - 1 / theta

R is the reputation, from 0 to D = 3000, and R' its value after a rating of value v (0 to 1) by a rater of
reputation R_rater. W is that rating on the paper's scale, and E the rating that was expected. Phi slows
changes near the top, as sharply as sigma says, and theta is about how many ratings are remembered. RD, the
reputation deviation, measures how unsure R is.

Only each rater's latest rating counts. The code divides reputations by D, so they run from 0 to 1.
"""

from dataclasses import dataclass

import numpy as np

from aggregation.scoring.interval import effective_count
from aggregation.scoring.language import gettext_noop
from aggregation.scoring.model import Context, Estimate, Model
from aggregation.scoring.params import Number, param
from aggregation.scoring.ratings import Floats, Ratings
from aggregation.scoring.smoothing import final_shares
from aggregation.scoring.sporas_rule import MEMORY, RATER_FLOOR, THETA, D, mark, walk
from aggregation.scoring.standing import standing_of

FIRST_DEVIATION = 1 / 10
LEAST_DEVIATION = 1 / 100


@dataclass(frozen=True)
class Params:
    theta: int = param(
        Number(
            default=THETA,
            low=1,
            high=1000,
            whole=True,
            label=gettext_noop("Memory (theta)"),
            help=gettext_noop("About how many recent ratings make up the reputation."),
        )
    )
    rater_floor: float = param(
        Number(
            default=RATER_FLOOR,
            low=0,
            high=D,
            label=gettext_noop("Least rater reputation"),
            help=gettext_noop("A rater counts as having at least this reputation, out of 3000."),
        )
    )


def estimate(ratings: Ratings, params: Params, context: Context) -> Estimate:
    latest = ratings.latest()
    rows = np.flatnonzero(latest)
    marks, gains = mark(ratings.value[rows]), _gains(ratings, params)[rows]
    reputations = _recent_course(marks, gains)
    marks, gains = marks[1 - len(reputations) :], gains[1 - len(reputations) :]

    errors = gains * params.theta * (marks - reputations[:-1])
    score = float(reputations[-1])
    details = {
        "reputation": D * score,
        "deviation": D * _deviation(errors, params.theta),
        "raters": len(rows),
    }
    return Estimate(score, effective_count(final_shares(gains)), latest.astype(np.float64), details)


def course(ratings: Ratings, params: Params) -> Floats:
    return np.array(walk(mark(ratings.value).tolist(), _gains(ratings, params).tolist())[1:])


def _gains(ratings: Ratings, params: Params) -> Floats:
    rater = np.where(np.isnan(ratings.reported), standing_of(ratings, "sporas"), ratings.reported)
    return np.maximum(rater, params.rater_floor / D) / params.theta


def _recent_course(marks: Floats, gains: Floats) -> Floats:
    """Return the reputation before and after each of the latest ratings, skipping those too old to matter.

    The Sporas update has no closed form, so it must be applied rating by rating. But if the latest ratings
    lead to the same reputation from the lowest start and from the highest, they do so from any start, and the
    earlier ratings can be skipped.
    """
    count = int(gains[::-1].cumsum().searchsorted(MEMORY)) + 1
    if 2 * count < len(marks):
        recent = marks[-count:].tolist(), gains[-count:].tolist()
        from_bottom = walk(*recent)
        if abs(walk(*recent, start=1.0)[-1] - from_bottom[-1]) < 1e-12:
            return np.array(from_bottom)
    return np.array(walk(marks.tolist(), gains.tolist()))


def _deviation(errors: Floats, theta: int) -> float:
    """Return how unsure the Sporas reputation is (the paper's RD), as a share of the highest reputation.

    The figure is a fading root mean square of the prediction `errors`, raised to `LEAST_DEVIATION` after any
    rating that leaves it lower. To avoid a loop, the code restarts the sum from that minimum at every rating,
    and takes the largest result.
    """
    decay = (1 - 1 / theta) ** np.arange(len(errors) + 1)
    added = np.concatenate([[0.0], (decay[:-1] * errors[::-1] ** 2 / theta).cumsum()])
    from_floor = (added + decay * LEAST_DEVIATION**2).max()
    return float(np.sqrt(max(from_floor, added[-1] + decay[-1] * FIRST_DEVIATION**2)))


MODEL = Model(
    name="sporas",
    title=gettext_noop("Sporas"),
    summary=gettext_noop(
        "Starts newcomers at the bottom and follows recent ratings, so a new name gains nothing."
    ),
    params=Params,
    estimate=estimate,
    course=course,
)
