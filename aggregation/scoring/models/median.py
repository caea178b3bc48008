"""The sample median over each rater's latest rating, from Dellarocas, "Building Trust Online"."""

import numpy as np

from aggregation.scoring.language import gettext_noop
from aggregation.scoring.model import Context, Estimate, Model
from aggregation.scoring.params import NoParams
from aggregation.scoring.ratings import Ratings


def estimate(ratings: Ratings, params: NoParams, context: Context) -> Estimate:
    weights = ratings.latest().astype(np.float64)
    values = np.array([outcome.value for outcome in ratings.outcomes])
    ascending = np.argsort(values)
    up_to = np.bincount(ratings.outcome, weights, minlength=len(values))[ascending].cumsum()
    raters = int(up_to[-1])
    middle = ascending[up_to.searchsorted([(raters + 1) // 2, raters // 2 + 1])]
    return Estimate(float(values[middle].mean()), raters, weights, {"raters": raters})


MODEL = Model(
    name="median",
    title=gettext_noop("Median"),
    summary=gettext_noop(
        "Takes the middle of the raters' latest ratings, which an unfair minority can hardly move."
    ),
    params=NoParams,
    estimate=estimate,
)
