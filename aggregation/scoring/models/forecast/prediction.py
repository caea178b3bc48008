"""Making one forecast: weigh the ratings, evaluate the regression, and apply its bounds."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aggregation.scoring.model import Context
from aggregation.scoring.models.forecast import base_rate, bounds, features, weights
from aggregation.scoring.models.forecast.decay import LONGEST_SILENCE, MAX_RATINGS, Examples
from aggregation.scoring.models.forecast.features import GENERAL, PERSONAL, RATEE, Feature
from aggregation.scoring.models.forecast.fits import Fit, fit_as_of
from aggregation.scoring.models.forecast.logistic import chance
from aggregation.scoring.network import Network
from aggregation.scoring.ratings import Floats, Ratings

ONE_RECORD = np.zeros(1, np.intp)


class Prediction(NamedTuple):
    chance: float
    weights: Floats
    """Each rating's weight, where 1 is a full and credible rating. These weights do not decay."""
    features: Sequence[Feature]
    """The features used: `PERSONAL` if the viewer has given or got a rating here, else `GENERAL`."""
    effects: Floats
    """What each feature adds to the log-odds."""
    clipped: float
    """What `bounds.near_record` added to the log-odds."""
    limited: float
    """What `bounds.limited`, which caps the effect of a few ratings, added to the log-odds."""


def predict(ratings: Ratings, context: Context) -> Prediction:
    """Predict the chance that the ratee's next rating is not negative, from their `ratings` so far.

    With no ratings, the result is the chance for a newcomer.
    """
    fit = fit_as_of(context.fitted, context.as_of)
    now = _community_time(ratings, context)
    viewer = _viewer_features(ratings, context, now) if fit is None or fit["personal"] else None
    declared = GENERAL if viewer is None else PERSONAL
    if fit is None:
        coefficients = np.array([each.built_in for each in declared])
    else:
        coefficients = np.array(fit["general"] if viewer is None else fit["personal"])
    usual_viewer = fit["usual_viewer"] if fit and viewer is not None else 0.0

    weight = weights.of_record(ratings, fit, several_accounts=len(context.ratee) > 1)
    examples = _examples(ratings, weight, now)
    x, sums = features.of_ratee(ratings, examples)
    regressed = coefficients[: len(RATEE)] @ x + usual_viewer
    log_odds = bounds.near_record(regressed, sums, fit["usual_bad"]) if fit else regressed
    clipped = float(log_odds[-1] - regressed[-1])
    rest = [_base_rate_features(ratings, context, fit), np.empty(0) if viewer is None else viewer]
    effects = np.concatenate([x[:, -1], *rest]) * coefficients
    rate_effect = min(
        max(float(effects[len(RATEE) : len(GENERAL)].sum()), base_rate.LOWEST), base_rate.HIGHEST
    )

    # A rise from the base rate goes through the limiter, so that praise for others cannot lift a bad record.
    log_odds[-1] += max(0, rate_effect)
    limited_odds = _limited(log_odds, sums, examples)
    total = limited_odds + min(0, rate_effect) + effects[len(GENERAL) :].sum() - usual_viewer
    return Prediction(float(chance(total)), weight, declared, effects, clipped, limited_odds - log_odds[-1])


def record_log_odds(ratings: Ratings, weight: Floats, fit: Fit, now: float) -> float:
    """Return the log-odds that the ratee's next rating is not negative, from their own ratings alone.

    Unlike `predict`, this ignores who asks and the community's recent complaints, and takes each rating's
    `weight` from the caller. Ratings later than `now` are treated as given at `now`.
    """
    examples = _examples(ratings, weight, now)
    examples = examples._replace(time=np.minimum(examples.time, now), now=np.minimum(examples.now, now))
    x, sums = features.of_ratee(ratings, examples)
    return _limited(
        bounds.near_record(fit["general"][: len(RATEE)] @ x, sums, fit["usual_bad"]), sums, examples
    )


def _limited(log_odds: Floats, sums: Floats, examples: Examples) -> float:
    replayed = slice(examples.last[0] + 1, None)
    bounded = bounds.limited(chance(log_odds), sums, examples.weight[replayed], examples.bad[replayed])
    return math.log(max(bounded, 1e-12) / max(1 - bounded, 1e-12))


def _examples(ratings: Ratings, weight: Floats, now: float) -> Examples:
    """Return the moments at which to evaluate the regression: before each recent rating, and at `now`.

    `bounds.limited` needs the earlier results to cap how fast the forecast moves.
    """
    rows = np.flatnonzero(weight > 0)[-MAX_RATINGS:]
    first = len(rows) - int(weight[rows[::-1]].cumsum().searchsorted(bounds.REPLAYED))
    moments = np.append(ratings.time[rows[first:]], now)
    return Examples.of(ratings, rows, weight, ONE_RECORD, np.arange(first - 1, len(rows)), moments)


def _community_time(ratings: Ratings, context: Context) -> float:
    """Return the time at which ratings' ages are taken: `as_of`, or a day after the community's last rating.

    The earlier of the two applies, since a silence of the whole community says nothing of the ratee.
    """
    if context.latest is None or not (end := context.latest.time.searchsorted(context.as_of, "right")):
        return context.as_of
    last = max([context.latest.time[end - 1], *ratings.time[-1:]])
    return min(context.as_of, float(last) + LONGEST_SILENCE)


def _base_rate_features(ratings: Ratings, context: Context, fit: Fit | None) -> Floats:
    if fit is None or context.latest is None or "closed_weight" not in context.latest.standing:
        return np.zeros(len(base_rate.NAMES))
    example = (
        np.array([context.as_of]),
        np.array([context.ratee], np.int64),
        ratings.rater[None, -base_rate.RATERS :],
    )
    return base_rate.features(context.latest, *example, openness=fit["openness"], usual_bad=fit["usual_bad"])[
        :, 0
    ]


def _viewer_features(ratings: Ratings, context: Context, now: float) -> Floats | None:
    """Return the features made from the ratings that the viewer (the person who asks) gave and received.

    Return None if the query has no viewer, or the viewer has no such ratings.
    """
    if not context.viewer:
        return None
    network = Network(ratings, context)
    given = network.given_by(context.viewer, repeats=True)
    got = network.received_by(context.viewer, repeats=True)
    own = ratings[ratings.by(context.viewer)]
    if not (given or got or own):
        return None

    def example(*parts: Ratings) -> Examples:
        time = np.concatenate([each.time for each in parts])
        bad = np.concatenate([each.polarity < 0 for each in parts])
        rows = np.argsort(time, kind="stable")[-MAX_RATINGS:]
        last, moment = np.array([len(rows) - 1]), np.array([now])
        return Examples(rows, time[rows], bad[rows], np.ones(len(rows)), ONE_RECORD, last, moment)

    pairs = [
        features.of_viewer(example(given, own), features.GIVEN),
        features.of_viewer(example(got[np.isin(got.rater, context.ratee)]), features.RETURNED),
        features.of_viewer(example(own), features.OWN),
    ]
    return np.append(np.concatenate(pairs), bool(given or own))
