"""Learning the forecast's coefficients from a community's past ratings.

Each sampled rating is one training example: whether it was negative is predicted from the ratings before it.
"""

from typing import Any

import numpy as np

from aggregation.scoring.models.forecast import training, weights
from aggregation.scoring.models.forecast.features import GENERAL, PERSONAL, Feature
from aggregation.scoring.models.forecast.fits import Fit, points, stored
from aggregation.scoring.models.forecast.logistic import regress
from aggregation.scoring.norms import norms_of
from aggregation.scoring.ratings import Floats, Mask, Ratings

MOST_EXAMPLES = 20_000
HALF_LIFE, LEAST_HALF_LIFE = 0.2, 2000
"""A training example counts half once this many later ratings exist in the community.

The number is `HALF_LIFE` times the community's ratings, but at least `LEAST_HALF_LIFE`. Later examples count
more, because communities change.
"""
PENALTY, LEAST_PENALTY, INTERCEPT_PENALTY = 1000.0, 2.0, 0.5
"""The L2 penalty towards the prior coefficients. It falls as examples of the rarer outcome come in.

The intercept's is weak, so that the community's base rate is learnt first.
"""
PRIOR_PAIRS, PRIOR_PENALTY = {"whole": 0.1, "steady": 0.6, "last_3": 0.1, "last_20": 0.2}, 20.0
"""The settings of the small regression in `_prior`: its feature pairs' priors, and its L2 penalty."""


def fit(community: Ratings) -> dict[str, Any]:
    """Learn the forecast's coefficients from a community's ratings, as JSON data for `Context.fitted`.

    One set is learnt from the first 40 ratings, one from the first 60, and so on (see `fits.points`), so that
    a query about the past can use one that saw nothing later. `community` should have been through
    `with_standing`, and have the outcome values that the admin set, not those of a query.
    """
    return _fits(community, points(len(community)))


def fit_once(community: Ratings) -> dict[str, Any]:
    """Learn one set of the forecast's coefficients from all the ratings in `community`.

    The result is used only by queries about the time of the last of those ratings, or later.
    """
    return _fits(community, [len(community)] if points(len(community)) else [])


def _fits(community: Ratings, sizes: list[int]) -> dict[str, Any]:
    community = training.with_weights(community)
    repeat_discount = training.repeat_discount(community)
    return stored([_fit(community[:size], repeat_discount) for size in sizes])


def _fit(community: Ratings, repeat_discount: Floats) -> Fit:
    size = len(community)
    half_life = max(HALF_LIFE * size, LEAST_HALF_LIFE)
    recent = min(size, round(4 * half_life))
    examples = np.sort(
        size - 1 - np.random.default_rng(0).choice(recent, min(recent, MOST_EXAMPLES), replace=False)
    )
    sample = community[examples]
    good, openness = sample.polarity >= 0, weights.community_openness(sample)
    small = weights.small_deal(float(np.median(sample.size)))

    weight = (
        repeat_discount[examples]
        * training.standing_discount(sample, openness)
        * np.exp2((examples - size) / half_life)
    )
    usual_bad = float((weight[~good].sum() + 1) / (weight.sum() + 2))
    ratee = training.ratee_features(community, examples, openness, small)
    raters, rated_before = training.last_raters(community, examples)
    general = np.vstack(
        [ratee, training.base_rate_features(community, examples, raters, openness, usual_bad)]
    )
    rated = weight * rated_before
    personal: list[float] = []
    usual_viewer = 0.0
    if (named := weight * (sample.rater >= 0)).any():
        viewer = training.viewer_features(community, examples)
        personal = _coefficients(PERSONAL, np.vstack([general, viewer]), good, named)
        usual_viewer = float(np.average(viewer, axis=1, weights=named) @ personal[len(GENERAL) :])
    return Fit(
        ratings=size,
        time=float(community.time[-1]),
        openness=openness,
        usual_bad=usual_bad,
        usual_viewer=usual_viewer,
        small=small,
        norms=norms_of(community),
        general=_coefficients(GENERAL, general, good, rated),
        personal=personal,
    )


def _coefficients(declared: tuple[Feature, ...], x: Floats, good: Mask, weight: Floats) -> list[float]:
    penalty = max(LEAST_PENALTY, PENALTY / (10 + min(weight[good].sum(), weight[~good].sum())))
    found = regress(
        x,
        good,
        weight,
        prior=_prior(declared, x, good, weight),
        penalty=np.array([INTERCEPT_PENALTY] + [penalty] * (len(declared) - 1)),
        sign=np.array([each.sign for each in declared]),
    )
    return found.round(6).tolist()


def _prior(declared: tuple[Feature, ...], x: Floats, good: Mask, weight: Floats) -> Floats:
    """Return the coefficients that the forecast's regression is shrunk towards, by fitting a smaller one.

    The smaller regression needs little data, since it has few coefficients. Each entry of `PRIOR_PAIRS` gets
    one, shared by that feature's good and bad counts. One more scales the default values of all the others.
    """
    names = [each.name for each in declared]
    built_in = np.array([each.built_in for each in declared])
    directions = np.zeros((1 + len(PRIOR_PAIRS), len(declared)))
    directions[0, 0] = 1
    for row, name in enumerate(PRIOR_PAIRS, 1):
        directions[row, [names.index(f"good_{name}"), names.index(f"bad_{name}")]] = 1, -1
    rest = built_in * ~directions.any(axis=0)
    directions = np.vstack([directions, rest])
    found = regress(
        np.einsum("ki,ij->kj", directions, x),
        good,
        weight,
        prior=np.array([built_in[0], *PRIOR_PAIRS.values(), 1]),
        penalty=np.array([INTERCEPT_PENALTY] + [PRIOR_PENALTY] * (len(directions) - 1)),
        sign=np.array([0] + [1] * (len(directions) - 1)),
    )
    return np.einsum("k,ki->i", found, directions)
