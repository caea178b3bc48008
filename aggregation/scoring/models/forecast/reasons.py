"""The sentences that explain a forecast. They say what raised or lowered it, and never name a rater."""

from collections import defaultdict

import numpy as np

from aggregation.scoring.language import gettext, gettext_noop
from aggregation.scoring.models.forecast.prediction import Prediction
from aggregation.scoring.models.forecast.weights import SLIGHT
from aggregation.scoring.ratings import Floats, Ints, Ratings

MOST = 3
NOTABLE = 0.1
"""The least effect, in log-odds, that is given as a reason."""
LATEST = 10

SENTENCES = {
    "praise": (
        gettext_noop("The deals that went well (%(good)s of %(count)s) raise the forecast."),
        gettext_noop("The deals that went well (%(good)s of %(count)s) lower the forecast."),
    ),
    "complaints": (
        gettext_noop("The negative ratings (%(negative)s of %(count)s) raise the forecast."),
        gettext_noop("The negative ratings (%(negative)s of %(count)s) lower the forecast."),
    ),
    "recent complaints": (
        gettext_noop(
            "The latest negative ratings (%(latest_negative)s of the last %(latest)s) raise the forecast."
        ),
        gettext_noop(
            "The latest negative ratings (%(latest_negative)s of the last %(latest)s) lower the forecast."
        ),
    ),
    "older complaints": (
        gettext_noop("Negative ratings from before the last ten still raise the forecast."),
        gettext_noop("Negative ratings from before the last ten still lower the forecast."),
    ),
    "age": (
        gettext_noop("The number and age of the good ratings raise the forecast."),
        gettext_noop("The number and age of the good ratings lower the forecast."),
    ),
    "base rate": (
        gettext_noop("The latest ratings of other members here raise the forecast."),
        gettext_noop("The latest ratings of other members here lower the forecast."),
    ),
    "limiter": (
        gettext_noop("A few ratings can lower the forecast only so far, so it may fall further."),
        gettext_noop(
            "A few ratings can raise the forecast only so far, so the earlier record holds it down."
        ),
    ),
    # The personal features share one topic, since separate ones would tell how the ratee rated the viewer.
    "viewer": (
        gettext_noop("Your own past dealings in this community raise the forecast."),
        gettext_noop("Your own past dealings in this community lower the forecast."),
    ),
}
"""The two sentences of each topic: for when it raises the forecast, and for when it lowers it."""


def reasons(prediction: Prediction, ratings: Ratings, mass: Floats | Ints) -> list[str]:
    """Return sentences that name what raised or lowered this forecast most, compared with a newcomer's.

    `mass` has the total weight of the ratings with each outcome, such as four stars.
    """
    is_bad = np.array([each.polarity < 0 for each in ratings.outcomes], np.bool_)
    count, negative = len(ratings), int(np.bincount(ratings.outcome, minlength=len(is_bad)) @ is_bad)
    latest = is_bad[ratings.outcome[-LATEST:]].tolist()
    by_topic = _by_topic(prediction, float(mass @ is_bad / mass.sum()) if count else 0.0)
    if not any(latest):
        by_topic["older complaints"] = by_topic.pop("recent complaints")
    counts = {
        "count": count,
        "good": count - negative,
        "negative": negative,
        "latest": len(latest),
        "latest_negative": sum(latest),
        "slight": int(np.count_nonzero(prediction.weights < SLIGHT)),
    }
    strongest = sorted(SENTENCES, key=lambda topic: -abs(by_topic[topic]))[:MOST]
    found = [
        gettext(SENTENCES[topic][0 if by_topic[topic] > 0 else 1])
        for topic in strongest
        if abs(by_topic[topic]) >= NOTABLE
    ]
    if counts["slight"] > count / 5:
        found.append(
            gettext(
                "Ratings that are repeats, come in a burst, are for tiny deals or are from new or "
                "unknown accounts (%(slight)s of %(count)s) count for little."
            )
        )
    if not found:
        return [gettext("Nothing here moves the forecast far from the chance for a newcomer.")]
    figures = {name: f"{each:,}" for name, each in counts.items()}
    return [sentence % figures for sentence in found]


def _by_topic(prediction: Prediction, bad_share: float) -> dict[str, float]:
    """Add up the features' effects on the log-odds by topic, such as "praise" or "complaints".

    The feature for the amount of ratings ("volume") only offsets those two topics, so its effect is divided
    between them.
    """
    found: dict[str, float] = defaultdict(float, limiter=prediction.limited)
    for feature, effect in zip(prediction.features, prediction.effects.tolist(), strict=True):
        found[feature.topic] += effect
    found["complaints"] += (found["volume"] + min(0, prediction.clipped)) * bad_share
    found["praise"] += (found["volume"] + prediction.clipped) * (1 - bad_share)
    if found["praise"] < 0:
        found["age"] += found.pop("praise")
    return found
