"""The features of the forecast's regression. All but the intercept are 0 where there is no history.

Most come in pairs, log(1 + good / GOOD) and log(1 + bad / BAD). `good` and `bad` add up the weights of the
good and the bad ratings, with older ones faded, and the constants GOOD and BAD are their priors. With
coefficients 1 and -1, a pair and the intercept log(GOOD / BAD) make up a beta estimate: odds of good + GOOD
to bad + BAD. The built-in forecast is the mean of three such log-odds, and is not fitted to data.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aggregation.scoring.models.forecast import base_rate
from aggregation.scoring.models.forecast.decay import Decay, Examples, rates
from aggregation.scoring.ratings import DAY, Floats, Ratings

GOOD, BAD = 0.3, 0.05
STEADY_GOOD, STEADY_BAD = 3, 0.5
"""Stronger priors for a second pair of features over the whole record, which one rating moves less."""

WHOLE = Decay("whole", 200, built_in=1 / 3)
RECENT = (
    Decay("last_3", 3, built_in=1 / 3),
    Decay("last_20", 20, built_in=1 / 3),
    Decay("last", 0.5),
    Decay("day", 20, days=1),
    Decay("month", 20, days=30),
)
SEASONED = Decay("seasoned", 20, days=180)
"""The decay of the sums that also weigh each rating by its rater's Sporas standing, which is slow to earn."""
PAUSES = (2, 30, 200)
"""Time scales in days. Each gives a feature p / (p + scale), where p is the time since the last praise."""
GIVEN = (
    Decay("given_hour", 200, days=1 / 48),
    Decay("given_day", 200, days=1),
    Decay("given_month", 200, days=30),
    Decay("given_last", 1),
    Decay("given_last_10", 10, built_in=1 / 4),
)
RETURNED = (Decay("returned_day", 200, days=1), Decay("returned_last", 1, built_in=1 / 2))
OWN = (Decay("own_last", 1, built_in=1 / 2),)
"""How fast ratings fade in the features that depend on the viewer, the person who asks.

`GIVEN` covers the viewer's ratings of anyone, `RETURNED` the ratee's of the viewer, and `OWN` the viewer's of
the ratee.
"""


class Feature(NamedTuple):
    name: str
    topic: str
    """The key in `reasons.SENTENCES` under which the feature's effect is explained."""
    sign: int
    """The sign that its coefficient must have, or 0 for either."""
    built_in: float = 0.0


def _pairs(decays: Sequence[Decay], good_topic: str, bad_topic: str) -> list[Feature]:
    return [
        Feature(f"{kind}_{each.name}", topic, sign, sign * each.built_in)
        for each in decays
        for kind, topic, sign in (("good", good_topic, 1), ("bad", bad_topic, -1))
    ]


RATEE = (
    Feature("intercept", "", 0, math.log(GOOD / BAD)),
    *_pairs([WHOLE], "praise", "complaints"),
    *_pairs([*RECENT, SEASONED], "praise", "recent complaints"),
    *_pairs([Decay("steady", WHOLE.ratings)], "praise", "complaints"),
    Feature("warmth", "praise", 1),
    Feature("severity", "complaints", -1),
    Feature("volume", "volume", -1),
    Feature("age", "praise", 0),
    *(Feature(f"pause_{days}", "age", -1) for days in PAUSES),
)
GENERAL = (*RATEE, *(Feature(name, "base rate", -1) for name in base_rate.NAMES))
PERSONAL = (*GENERAL, *_pairs(GIVEN + RETURNED + OWN, "viewer", "viewer"), Feature("rates", "viewer", 0))

_PAIRED = 2 * (len(RECENT) + 2)
_RATES = rates([each for each in (WHOLE, *RECENT, SEASONED) for _ in range(2)] + [WHOLE] * 3)
_AMOUNTS = np.array([0, 1] * (1 + len(RECENT)) + [2, 3, 4, 5, 6])
_DIVISORS = np.array([[GOOD], [BAD]] * (_PAIRED // 2))
_PAUSES = np.array(PAUSES)[:, None]


def of_ratee(ratings: Ratings, examples: Examples) -> tuple[Floats, Floats]:
    """Compute the regression's features that describe the ratee's own ratings (those listed in `RATEE`).

    Return a matrix with a row for each feature and a column for each example. Also return six sums for
    `bounds`: the good and the bad weight of the whole history, of about the last 3 ratings, and of about the
    last 20.

    The features for age and for time without a rating use only good ratings, so that a complaint cannot help
    a ratee by ending a pause.
    """
    rows, bad, good = examples.rows, examples.bad, ~examples.bad
    strength = np.array([abs(2 * each.value - 1) for each in ratings.outcomes])[ratings.outcome[rows]]
    seasoned = 3 * ratings.standing["sporas"][rows] if "sporas" in ratings.standing else 0.0
    start = examples.time.min(initial=examples.now[0])
    amounts = [good, bad, good * seasoned, bad * seasoned, good * strength, bad * strength]
    sums = examples.decayed(np.array([*amounts, good * (examples.time - start)])[_AMOUNTS], _RATES)
    good_weight, bad_weight, warm, severe, dated = sums[0], sums[1], *sums[_PAIRED:]
    mean_age = np.maximum(0, (examples.now - start) * good_weight - dated) / (good_weight + BAD)
    pause = examples.days_since(good)
    single = [
        np.log1p(good_weight / STEADY_GOOD),
        np.log1p(bad_weight / STEADY_BAD),
        warm / (good_weight + 1),
        np.log1p(severe),
        np.log1p((good_weight + bad_weight) / GOOD),
        np.log1p(mean_age / DAY),
    ]
    parts = np.ones((1, len(pause))), np.log1p(sums[:_PAIRED] / _DIVISORS), single, pause / (pause + _PAUSES)
    return np.concatenate(parts), sums[:6]


def of_viewer(examples: Examples, decays: Sequence[Decay]) -> Floats:
    """Compute features from ratings that the person who asks gave or got: a good and a bad one per decay.

    `decays` is `GIVEN`, `RETURNED` or `OWN`, whichever matches the ratings in `examples`.
    """
    decay = rates([each for each in decays for _ in range(2)])
    sums = examples.decayed(np.array([~examples.bad, examples.bad] * len(decays)), decay)
    return np.log1p(sums / ([[GOOD], [BAD]] * len(decays)))
