"""What a forecast looks at. Every feature is 0 where there is no history.

Most come in pairs, log(1 + good / GOOD) and log(1 + bad / BAD), over ratings that fade by age or by rank.
With coefficients 1 and -1, a pair and the intercept log(GOOD / BAD) make up a beta estimate: odds of
good + GOOD to bad + BAD. The built-in forecast is the mean of three such log-odds, and is not fitted to data.
"""

import math
from typing import NamedTuple

import numpy as np

from aggregation.scoring.models.forecast import climate
from aggregation.scoring.models.forecast.histories import Histories
from aggregation.scoring.models.forecast.weights import SLIGHT
from aggregation.scoring.ratings import DAY, Floats, Mask, Ratings
from aggregation.scoring.standing import standing_of

GOOD, BAD = 0.3, 0.05


class Feature(NamedTuple):
    name: str
    topic: str
    """Under which it appears among the reasons."""
    sign: int
    """That its coefficient must have, or 0 for either."""
    built_in: float = 0.0


class Fading(NamedTuple):
    name: str
    built_in: float = 0.0
    days: float = math.inf
    ratings: float = math.inf
    """Half-lives. At most one of the two is finite."""


RECORD = Fading("ever", 1 / 3)
STEADY_GOOD, STEADY_BAD = 3, 0.5
"""For a second pair without fading, in which a single rating says less."""
RECENT = (
    Fading("day", days=1),
    Fading("month", days=30),
    Fading("half_year", days=180),
    Fading("last", ratings=0.5),
    Fading("last_3", 1 / 3, ratings=3),
    Fading("last_20", 1 / 3, ratings=20),
)
SEASONED = (Fading("seasoned_half_year", days=180), Fading("seasoned_last", ratings=1))
"""Over the weights times the rater's Sporas standing, which only a long good record brings."""
PAUSES = (0.05, 2, 30, 200)
"""In days. Each gives the feature p / (p + this), for the pause p since the last good rating that counts."""
GIVEN = (
    Fading("given_hour", days=1 / 48),
    Fading("given_day", days=1),
    Fading("given_month", days=30),
    Fading("given_last", ratings=1),
    Fading("given_last_10", 1 / 4, ratings=10),
)
RETURNED = (Fading("returned_day", days=1), Fading("returned_last", 1 / 2, ratings=1))
OWN = (Fading("own_last", 1 / 2, ratings=1),)


def _pairs(fadings: tuple[Fading, ...], good_topic: str, bad_topic: str) -> list[Feature]:
    return [
        Feature(f"{kind}_{each.name}", topic, sign, sign * each.built_in)
        for each in fadings
        for kind, topic, sign in (("good", good_topic, 1), ("bad", bad_topic, -1))
    ]


GENERAL = (
    Feature("intercept", "", 0, math.log(GOOD / BAD)),
    *_pairs((RECORD, Fading("steady")), "praise", "complaints"),
    *_pairs(RECENT + SEASONED, "praise", "recent complaints"),
    Feature("warmth", "praise", 1),
    Feature("severity", "complaints", -1),
    Feature("seasoned", "praise", 1),
    Feature("volume", "volume", -1),
    Feature("age", "praise", 0),
    *(Feature(f"pause_{days}", "age", -1) for days in PAUSES),
    Feature("known", "volume", -1),
    *(Feature(name, "climate", -1) for name in climate.NAMES),
)
AGES = [row for row, each in enumerate(GENERAL) if each.name.startswith(("age", "pause"))]
"""The rows that grow with time alone."""
PERSONAL = (*GENERAL, *_pairs(GIVEN + RETURNED + OWN, "viewer", "viewer"), Feature("rates", "viewer", 0))


def of_ratee(histories: Histories, weight: Floats, bad: Mask, ratings: Ratings) -> Floats:
    """A row for each of `GENERAL` up to the climate, and a column for each case.

    Ages are those of the good ratings, so that a negative one cannot help by ending a pause.
    """
    time = ratings.time[histories.rows]
    strength = weight * np.abs(2 * ratings.value - 1)[histories.rows]
    seasoned = weight * 3 * standing_of(ratings, "sporas")[histories.rows]
    pause = histories.days_since((weight >= SLIGHT) & ~bad, time)
    good_weight, bad_weight = histories.total(weight * ~bad), histories.total(weight * bad)
    total, now = good_weight + bad_weight, histories.now[histories.asked]
    mean_age = np.maximum(0, now * good_weight - histories.total(weight * ~bad * time)) / (good_weight + BAD)
    return np.vstack(
        [
            np.ones(len(total)),
            _logs(np.array([good_weight, bad_weight])),
            np.log1p([good_weight / STEADY_GOOD, bad_weight / STEADY_BAD]),
            faded(histories, RECENT, weight, bad, time),
            faded(histories, SEASONED, seasoned, bad, time),
            histories.total(strength * ~bad) / (good_weight + 1),
            np.log1p(histories.total(strength * bad)),
            histories.total(seasoned * ~bad) / (good_weight + GOOD),
            np.log1p(total / GOOD),
            np.log1p(mean_age / DAY),
            *(pause / (pause + days) for days in PAUSES),
            total / (total + BAD),
        ]
    )


class Past(NamedTuple):
    """Ratings that the viewer gave or got. They all count in full."""

    histories: Histories
    bad: Mask
    time: Floats

    def features(self, fadings: tuple[Fading, ...]) -> Floats:
        return faded(self.histories, fadings, np.ones(len(self.time)), self.bad, self.time)


def of_viewer(given: Past, returned: Past, own: Past) -> Floats:
    """The rows that `PERSONAL` adds: from the viewer to anyone, from the ratee to them, and the reverse."""
    rates = given.histories.total(np.ones(len(given.time))) > 0
    return np.vstack([given.features(GIVEN), returned.features(RETURNED), own.features(OWN), rates])


def faded(
    histories: Histories, fadings: tuple[Fading, ...], weight: Floats, bad: Mask, time: Floats
) -> Floats:
    return np.vstack(
        [
            _logs(
                histories.by_age(weight, bad, time, each.days)
                if each.days < math.inf
                else histories.by_rank(weight, bad, each.ratings)
            )
            for each in fadings
        ]
    )


def _logs(good_and_bad: Floats) -> Floats:
    return np.log1p(good_and_bad / [[GOOD], [BAD]])
