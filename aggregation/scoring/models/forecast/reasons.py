"""Why a forecast is what it is, in words. A reason gives counts and directions, and never a rater."""

from collections import defaultdict
from collections.abc import Sequence

from aggregation.scoring.models.forecast.features import Feature
from aggregation.scoring.models.forecast.weights import SLIGHT
from aggregation.scoring.ratings import Floats, Mask

MOST = 3
NOTABLE = 0.1
"""In log-odds."""
LATEST = 10


def reasons(
    declared: Sequence[Feature], effects: Floats, held: float, bad: Mask, weight: Floats
) -> list[str]:
    """The topics that move the log-odds furthest from those of someone without a history.

    `held` is what the bounds added to the `effects`.
    """
    by_topic = _by_topic(declared, effects, held, bad, weight)
    count, negative, latest = len(bad), int(bad.sum()), bad[-LATEST:]
    subjects = {
        "praise": f"The deals that went well ({count - negative:,} of {count:,}) %s",
        "complaints": f"The negative ratings ({negative:,} of {count:,}) %s",
        "recent complaints": f"The latest negative ratings ({latest.sum()} of the last {len(latest)}) %s"
        if latest.any()
        else "Negative ratings from before the last ten still %s",
        "age": "The number and age of the good ratings %s",
        "climate": "The latest ratings of other members here %s",
        # One topic for all of it, since its parts would tell how the ratee rated the viewer.
        "viewer": "Your own past dealings in this community %s",
    }
    strongest = sorted(subjects, key=lambda topic: -abs(by_topic[topic]))[:MOST]
    found = [
        subjects[topic] % ("raise the forecast." if by_topic[topic] > 0 else "lower the forecast.")
        for topic in strongest
        if abs(by_topic[topic]) >= NOTABLE
    ]
    if (slight := int((weight < SLIGHT).sum())) > count / 5:
        found.append(
            f"Ratings that are quick repeats, or from accounts without standing ({slight:,} of {count:,}), "
            "count for little."
        )
    return found or ["Nothing here moves the forecast far from the chance for a newcomer."]


def _by_topic(
    declared: Sequence[Feature], effects: Floats, held: float, bad: Mask, weight: Floats
) -> dict[str, float]:
    """Net effects. The total weight only offsets the good and the bad weight, and is no reason by itself."""
    found: dict[str, float] = defaultdict(float)
    for feature, effect in zip(declared, effects.tolist(), strict=True):
        found[feature.topic] += effect
    bad_share = weight[bad].sum() / total if (total := weight.sum()) else 0
    found["complaints"] += (found["volume"] + min(0, held)) * bad_share
    found["praise"] += (found["volume"] + held) * (1 - bad_share)
    if found["praise"] < 0:
        found["age"] += found.pop("praise")
    return found
