"""Fit a forecast to a community: each sampled rating is a case, predicted from strictly earlier ones."""

from typing import Any

import numpy as np

from aggregation.scoring.credibility import proven
from aggregation.scoring.grouping import Grouped
from aggregation.scoring.models.forecast import climate, features, weights
from aggregation.scoring.models.forecast.features import AGES, GENERAL, PERSONAL, Feature, Past
from aggregation.scoring.models.forecast.fits import Fit, points, stored
from aggregation.scoring.models.forecast.histories import Histories
from aggregation.scoring.models.forecast.logistic import regress
from aggregation.scoring.ratings import Floats, Ints, Mask, Ratings

MOST_CASES = 20_000
HALF_LIFE, LEAST_HALF_LIFE = 0.2, 2000
"""Communities change, so a case counts half for each later fifth of the history, or 2,000 ratings."""
PULL, LEAST_PULL, INTERCEPT_PULL = 3000.0, 2.0, 0.5
"""Toward the outline. It eases as cases of the rarer kind come in.

The intercept's is weak, so that the community's base rate is learnt first.
"""
OUTLINE, OUTLINE_PULL = {"ever": 0.1, "steady": 0.6, "last_3": 0.1, "last_20": 0.2}, 20.0
"""The pairs that are fitted first, and the coefficients that they are pulled toward."""


def fit(community: Ratings) -> dict[str, Any]:
    """Plain JSON data for `Context.fitted`. `community` has its standing and the admin's lookup table."""
    return stored([_fit(community[:point]) for point in points(len(community))])


def fit_once(community: Ratings) -> dict[str, Any]:
    """A single fit to all of `community`, for questions about later moments."""
    return stored([_fit(community)] if points(len(community)) else [])


def _fit(community: Ratings) -> Fit:
    size = len(community)
    half_life = max(HALF_LIFE * size, LEAST_HALF_LIFE)
    recent = min(size, round(4 * half_life))
    cases = np.sort(
        size - 1 - np.random.default_rng(0).choice(recent, min(recent, MOST_CASES), replace=False)
    )
    bad = community.polarity < 0
    openness = weights.community_openness(community[cases])

    weight = _case_weights(community, cases, openness) * np.exp2((cases - size) / half_life)
    general, rated = ratee_features(community, cases, openness)
    usual_bad = float((weight[bad[cases]].sum() + 1) / (weight.sum() + 2))
    general = np.vstack([general, climate_features(community, cases, openness, usual_bad)])
    personal: list[float] = []
    usual_viewer = 0.0
    if (named := weight * (community.rater[cases] >= 0)).any():
        viewer = viewer_features(community, cases)
        personal = _coefficients(PERSONAL, np.vstack([general, viewer]), ~bad[cases], named)
        usual_viewer = float(np.average(viewer, axis=1, weights=named) @ personal[len(GENERAL) :])
    return Fit(
        ratings=size,
        time=float(community.time[-1]),
        openness=openness,
        usual_bad=usual_bad,
        usual_viewer=usual_viewer,
        oldest=general[AGES].max(axis=1).tolist(),
        general=_coefficients(GENERAL, general, ~bad[cases], weight * rated),
        personal=personal,
    )


def ratee_features(community: Ratings, cases: Ints, openness: float) -> tuple[Floats, Mask]:
    """The ratee's features before each of the rows `cases`, and whether its ratee had been rated."""
    fresh = _freshness(community, community.polarity < 0)
    histories, bad, _ = _past(community, community.ratee, community.ratee[cases], cases)
    fresh = fresh[histories.rows]
    least = weights.least_doubt(community, openness)[histories.rows]
    weight = weights.weigh(histories, proven(community)[histories.rows], fresh, bad, least)
    found = features.of_ratee(histories, weight, bad, community)
    return found, histories.total(fresh) > 0


def climate_features(community: Ratings, cases: Ints, openness: float, usual_bad: float) -> Floats:
    """The climate before each of the ascending rows `cases`. A part at a time, to bound the memory."""
    now, accounts = np.nextafter(community.time[cases], -np.inf), community.ratee[cases, None]
    return np.hstack(
        [
            climate.features(community, now[part], accounts[part], openness=openness, usual_bad=usual_bad)
            for part in (slice(at, at + 2000) for at in range(0, len(cases), 2000))
        ]
    )


def viewer_features(community: Ratings, cases: Ints) -> Floats:
    """What the personal form adds before each of the rows `cases`, with its rater as the viewer."""
    rater, ratee = community.rater[cases], community.ratee[cases]
    pair = _pair(community.rater, community.ratee)
    return features.of_viewer(
        given=_past(community, community.rater, rater, cases),
        returned=_past(community, pair, _pair(ratee, rater), cases),
        own=_past(community, pair, pair[cases], cases),
    )


def _past(community: Ratings, key: Ints, wanted: Ints, cases: Ints) -> Past:
    histories = Histories.before(Grouped(key), wanted, community.time, community.time[cases])
    return Past(histories, (community.polarity < 0)[histories.rows], community.time[histories.rows])


def _case_weights(community: Ratings, cases: Ints, openness: float) -> Floats:
    """Quick repeats and all but a ratee's first few strangers count little, or fakes would teach the fit.

    Neither depends on the rating's outcome, which would bias it.
    """
    proof = proven(community)[cases]
    order = np.lexsort((cases, community.ratee[cases]))
    ratee = community.ratee[cases[order]]
    strangers = np.concatenate([[0.0], (1 - proof[order]).cumsum()])
    before = np.empty(len(cases))
    before[order] = strangers[:-1] - strangers[ratee.searchsorted(ratee)]
    fresh = _freshness(community, np.zeros(len(community), np.bool_))[cases]
    least = weights.least_doubt(community, openness)[cases]
    return fresh * (proof + (1 - proof) * np.maximum(least, weights.waning(before)))


def _freshness(community: Ratings, bad: Mask) -> Floats:
    return weights.freshness(_numbered(_pair(community.rater, community.ratee)), bad, community.time)


def _coefficients(declared: tuple[Feature, ...], x: Floats, good: Mask, weight: Floats) -> list[float]:
    pull = max(LEAST_PULL, PULL / (10 + min(weight[good].sum(), weight[~good].sum())))
    found = regress(
        x,
        good,
        weight,
        prior=_outline(declared, x, good, weight),
        pull=np.array([INTERCEPT_PULL] + [pull] * (len(declared) - 1)),
        sign=np.array([each.sign for each in declared]),
    )
    return found.round(6).tolist()


def _outline(declared: tuple[Feature, ...], x: Floats, good: Mask, weight: Floats) -> Floats:
    """A first fit in a few directions, which little data can settle: does the record or its end say more?

    Both halves of a pair move together, and so do all other built-in coefficients.
    """
    names = [each.name for each in declared]
    built_in = np.array([each.built_in for each in declared])
    directions = np.zeros((1 + len(OUTLINE), len(declared)))
    directions[0, 0] = 1
    for row, name in enumerate(OUTLINE, 1):
        directions[row, [names.index(f"good_{name}"), names.index(f"bad_{name}")]] = 1, -1
    rest = built_in * ~directions.any(axis=0)
    directions = np.vstack([directions, rest])
    found = regress(
        np.einsum("ki,ij->kj", directions, x),
        good,
        weight,
        prior=np.array([built_in[0], *OUTLINE.values(), 1]),
        pull=np.array([INTERCEPT_PULL] + [OUTLINE_PULL] * (len(directions) - 1)),
        sign=np.array([0] + [1] * (len(directions) - 1)),
    )
    return np.einsum("k,ki->i", found, directions)


def _pair(rater: Ints, ratee: Ints) -> Ints:
    """One key for two members. The product wraps around, and two pairs agree by a chance of 2^-64."""
    return rater * 0x5851F42D4C957F2D + ratee


def _numbered(keys: Ints) -> Ints:
    grouped = Grouped(keys)
    number = np.empty(len(keys), np.int64)
    number[grouped.rows] = grouped.spread(np.arange(len(grouped.keys)))
    return number
