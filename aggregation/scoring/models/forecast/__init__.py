"""Our own model: the chance that the ratee's next rating is not negative.

It is a logistic regression over fading sums of good and bad ratings, fitted to each community's own past.
"""

import numpy as np

from aggregation.scoring.credibility import proven
from aggregation.scoring.interval import effective_count
from aggregation.scoring.language import gettext, gettext_noop
from aggregation.scoring.model import Context, Estimate, Model, NoData
from aggregation.scoring.models.forecast import climate, features, weights
from aggregation.scoring.models.forecast.bounds import record_bounds
from aggregation.scoring.models.forecast.features import AGES, GENERAL, PERSONAL, Past
from aggregation.scoring.models.forecast.fits import VERSION, Fit, fit_as_of
from aggregation.scoring.models.forecast.histories import LONGEST_SILENCE, Histories
from aggregation.scoring.models.forecast.logistic import chance
from aggregation.scoring.models.forecast.reasons import reasons
from aggregation.scoring.network import Network
from aggregation.scoring.params import NoParams
from aggregation.scoring.ratings import Floats, Ratings


def estimate(ratings: Ratings, params: NoParams, context: Context) -> Estimate | NoData:
    fit = fit_as_of(context.fitted, context.as_of)
    now = _community_time(ratings, context)
    viewer = _viewer_features(ratings, context, now) if fit is None or fit["personal"] else None
    if viewer is None and not ratings:
        return NoData(gettext("No ratings to count."))

    histories = Histories.whole(len(ratings), now)
    bad, proof = ratings.polarity < 0, proven(ratings)
    fresh = weights.freshness(ratings.raters.code, bad, ratings.time)
    openness = fit["openness"] if fit else weights.unfitted_openness(proof, bad)
    weight = weights.weigh(histories, proof, fresh, bad, weights.least_doubt(ratings, openness))
    x = np.vstack([features.of_ratee(histories, weight, bad, ratings), _climate_features(context, fit)])

    declared = GENERAL if viewer is None else PERSONAL
    if fit is None:
        coefficients = [each.built_in for each in declared]
    else:
        x[AGES, 0] = np.minimum(x[AGES, 0], fit["oldest"])
        coefficients = fit["general"] if viewer is None else fit["personal"]
    effects = (x if viewer is None else np.vstack([x, viewer]))[:, 0] * coefficients
    held = 0.0
    if fit:
        record = effects[: len(GENERAL) - len(climate.NAMES)].sum()
        record += 0 if viewer is None else fit["usual_viewer"]
        held = float(np.clip(record, *record_bounds(histories, weight, bad, fit["usual_bad"])) - record)
    details = {
        "reasons": reasons(declared, effects, held, bad, weight),
        "fitted": fit is not None,
        "fitted_on": fit["ratings"] if fit else 0,
        "personal": viewer is not None,
    }
    evidence = min(effective_count(weight), float(weight.sum()))
    return Estimate(float(chance(effects.sum() + held)), evidence, weight, details)


def _community_time(ratings: Ratings, context: Context) -> float:
    """`as_of`, but the clock stops once the whole community is silent, which says nothing of the ratee."""
    if context.latest is None or not (end := context.latest.time.searchsorted(context.as_of, "right")):
        return context.as_of
    last = max([context.latest.time[end - 1], *ratings.time[-1:]])
    return min(context.as_of, float(last) + LONGEST_SILENCE)


def _climate_features(context: Context, fit: Fit | None) -> Floats:
    if fit is None or context.latest is None:
        return np.zeros((len(climate.NAMES), 1))
    now, accounts = np.array([context.as_of]), np.array([context.ratee], np.int64)
    return climate.features(
        context.latest, now, accounts, openness=fit["openness"], usual_bad=fit["usual_bad"]
    )


def _viewer_features(ratings: Ratings, context: Context, now: float) -> Floats | None:
    """None without a viewer who has given or got a rating."""
    if not context.viewer:
        return None
    network = Network(ratings, context)
    given = network.given_by(context.viewer, repeats=True)
    got = network.received_by(context.viewer, repeats=True)
    own = ratings[ratings.by(context.viewer)]
    if not (given or got or own):
        return None

    def past(*parts: Ratings) -> Past:
        time = np.concatenate([each.time for each in parts])
        bad = np.concatenate([each.polarity < 0 for each in parts])
        order = np.argsort(time, kind="stable")
        return Past(Histories.whole(len(time), time.max(initial=now)), bad[order], time[order])

    return features.of_viewer(past(given, own), past(got[np.isin(got.rater, context.ratee)]), past(own))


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
