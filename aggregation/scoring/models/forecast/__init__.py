"""The `forecast` model: the chance that the ratee's next rating is not negative.

The model is a logistic regression, fitted to each community's past. Its inputs are sums of good and of bad
ratings in which older ratings count less. A last step, the limiter, caps how far a few accounts can move the
result. Other code should call `predict`.
"""

import numpy as np

from aggregation.scoring.language import gettext, gettext_noop
from aggregation.scoring.model import Context, Estimate, Model, NoData
from aggregation.scoring.models.forecast.features import PERSONAL
from aggregation.scoring.models.forecast.fits import VERSION, fit_as_of
from aggregation.scoring.models.forecast.prediction import predict
from aggregation.scoring.models.forecast.reasons import reasons
from aggregation.scoring.params import NoParams
from aggregation.scoring.ratings import Ratings

__all__ = ["MODEL", "predict"]


def estimate(ratings: Ratings, params: NoParams, context: Context) -> Estimate | NoData:
    fit, found = fit_as_of(context.fitted, context.as_of), predict(ratings, context)
    if not ratings and found.features is not PERSONAL:
        return NoData(gettext("No ratings to count."))
    weight, total = found.weights, float(found.weights.sum())
    mass = np.bincount(ratings.outcome, weight if total else None, minlength=len(ratings.outcomes))
    details = {
        "reasons": reasons(found, ratings, mass),
        "fitted": fit is not None,
        "fitted_on": fit["ratings"] if fit else 0,
        "personal": found.features is PERSONAL,
    }
    return Estimate(found.chance, total, weight, details, mass)


MODEL = Model(
    name="forecast",
    title=gettext_noop("Forecast"),
    summary=gettext_noop(
        "Gives the chance that the next deal goes well, learnt from this community's own past."
    ),
    params=NoParams,
    estimate=estimate,
    personal_form=True,
    needs_ratings=False,
    version=VERSION,
)
