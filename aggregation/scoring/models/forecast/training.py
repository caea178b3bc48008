"""The forecast's training data: the features just before each sampled rating, and the sample weights."""

from dataclasses import replace
from functools import partial

import numpy as np

from aggregation.scoring.credibility import proven
from aggregation.scoring.grouping import Grouped, first_of_moment, pair_key
from aggregation.scoring.models.forecast import base_rate, features, weights
from aggregation.scoring.models.forecast.decay import before
from aggregation.scoring.ratings import Floats, Ints, Mask, Ratings
from aggregation.scoring.standing import weights as stored


def with_weights(community: Ratings) -> Ratings:
    """Return the ratings with the columns `open_weight` and `closed_weight`, computing them if missing.

    The forecast needs both. They are missing where the ratings have not been through `with_standing`.
    """
    if "closed_weight" in community.standing:
        return community
    open_ = stored.open_weights(community, received := Grouped(community.ratee))
    added = {"open_weight": open_, "closed_weight": stored.closed_weights(community, received, open_)}
    return replace(community, standing={**community.standing, **added})


def repeat_discount(community: Ratings) -> Floats:
    """Return a factor on each rating's training weight: 1 normally, and less for a repeat or in a burst.

    The factor is the rating's `open_weight`, except that any second rating by a rater counts as a repeat,
    whatever its sign. A training weight that depended on the outcome would bias the fit.
    """
    fresh = stored.freshness(community, community.rater, np.zeros(len(community), np.bool_))
    return np.minimum(fresh, community.standing["open_weight"], out=fresh)


def standing_discount(sample: Ratings, openness: float) -> Floats:
    """Return a factor on each rating's training weight: 1 for a fully trusted rater, less for unknown ones.

    In a community where raters can earn trust, only a ratee's first few ratings by unknown accounts count.
    Otherwise fake ratings could distort the learnt coefficients.
    """
    proof = proven(sample)
    doubt = np.maximum(stored.stranger_discount(Grouped(sample.ratee).earlier(1 - proof)), openness)
    return proof + (1 - proof) * np.maximum(doubt, stored.UNNAMED * stored.anonymous(sample))


def last_raters(community: Ratings, examples: Ints) -> tuple[Ints, Mask]:
    """Return, for each rating in `examples`, the latest raters whom its ratee had before it.

    Each row is padded with -1. The second result is a mask of the examples whose ratee had been rated at all.
    """
    received = Grouped(community.ratee)
    group, end = received.before(community.ratee[examples], first_of_moment(community.time, examples))
    places, start = end[:, None] - np.arange(1, base_rate.RATERS + 1), received.starts[group, None]
    raters = community.rater[received.rows[np.maximum(places, 0)]]
    return np.where(places >= start, raters, -1), end > start[:, 0]


def ratee_features(community: Ratings, examples: Ints, openness: float, small: float) -> Floats:
    """Return the training features that describe the ratee, as they were just before each sampled rating.

    `examples` has the row numbers of those ratings.
    """
    closed, open_ = community.standing["closed_weight"], community.standing["open_weight"]
    weight = weights.combined(closed, open_, community.size, openness, small)
    x = np.empty((len(features.RATEE), len(examples)))
    wanted, now = community.ratee[examples], community.time[examples]
    for places, chunk in before(community, community.ratee, weight, wanted, now):
        x[:, places], _ = features.of_ratee(community, chunk)
    return x


def base_rate_features(
    community: Ratings, examples: Ints, raters: Ints, openness: float, usual_bad: float
) -> Floats:
    """Return the training features for the community's recent share of complaints, at each sampled rating.

    `examples` has the row numbers of those ratings. They are processed in chunks to bound the memory.
    """
    now, accounts = np.nextafter(community.time[examples], -np.inf), community.ratee[examples, None]
    of = partial(base_rate.features, community, openness=openness, usual_bad=usual_bad)
    parts = (slice(at, at + 1000) for at in range(0, len(examples), 1000))
    return np.hstack([of(now[part], accounts[part], raters[part]) for part in parts])


def viewer_features(community: Ratings, examples: Ints) -> Floats:
    """Return the training features about the person who asks, as they were just before each sampled rating.

    `examples` has the row numbers of those ratings. Each rating's rater plays the person who asks.
    """
    rater, ratee = community.rater[examples], community.ratee[examples]
    pair, in_full = pair_key(community.rater, community.ratee), np.broadcast_to(1.0, len(community))
    found, has_rated = [], np.empty(len(examples))
    for decays, key, wanted in (
        (features.GIVEN, community.rater, rater),
        (features.RETURNED, pair, pair_key(ratee, rater)),
        (features.OWN, pair, pair[examples]),
    ):
        found.append(x := np.empty((2 * len(decays), len(examples))))
        for places, chunk in before(community, key, in_full, wanted, community.time[examples]):
            x[:, places] = features.of_viewer(chunk, decays)
            if decays is features.GIVEN:
                has_rated[places] = chunk.last >= 0
    return np.vstack([*found, has_rated])
