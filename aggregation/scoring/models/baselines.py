"""The simple scores that communities show, to compare the other models with."""

import numpy as np

from aggregation.scoring.language import gettext, gettext_noop
from aggregation.scoring.model import Context, Estimate, Model, NoData
from aggregation.scoring.params import NoParams
from aggregation.scoring.ratings import Ratings


def _tally(ratings: Ratings) -> dict[str, int]:
    negative, neutral, positive = np.bincount(ratings.polarity + 1, minlength=3).tolist()
    return {"positive": positive, "neutral": neutral, "negative": negative}


def mean(ratings: Ratings, params: NoParams, context: Context) -> Estimate:
    return Estimate(float(ratings.value.mean()), len(ratings))


def percent_positive(ratings: Ratings, params: NoParams, context: Context) -> Estimate | NoData:
    tally = _tally(ratings)
    decided = tally["positive"] + tally["negative"]
    if not decided:
        return NoData(
            gettext("All ratings are neutral, and this model counts only positive and negative ones.")
        )
    return Estimate(tally["positive"] / decided, decided, details=tally)


def beta(ratings: Ratings, params: NoParams, context: Context) -> Estimate:
    tally = _tally(ratings)
    decided = tally["positive"] + tally["negative"]
    return Estimate((tally["positive"] + 1) / (decided + 2), decided, details=tally)


MEAN = Model(
    name="mean",
    title=gettext_noop("Plain average"),
    summary=gettext_noop("Counts every rating the same, which is easy to check and easy to game."),
    params=NoParams,
    estimate=mean,
)
PERCENT_POSITIVE = Model(
    name="percent_positive",
    title=gettext_noop("Percent positive"),
    summary=gettext_noop("Positive ratings over positive and negative ones, as marketplaces show it."),
    params=NoParams,
    estimate=percent_positive,
)
BETA = Model(
    name="beta",
    title=gettext_noop("Beta"),
    summary=gettext_noop("Like percent positive, but it starts at one half, so a few ratings prove little."),
    params=NoParams,
    estimate=beta,
)
