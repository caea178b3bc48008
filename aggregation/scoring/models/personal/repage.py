"""RepAge, by Sabater and others (survey, 3.11). An evaluation is five weights, from very bad to very good:

    w_i = prod_j(w_ij) / sum_i(prod_j(w_ij))

Each rating j is an evaluation, with weight w_ij on level i, and the formula combines them. A weak evaluation
has nearly equal weights, so it hardly moves the product. The ratings by the person who asks are combined into
the "image", and other people's into the "reputation". Only then are the two compared.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aggregation.scoring.language import gettext, gettext_noop
from aggregation.scoring.model import Context, Estimate, Model, NoData
from aggregation.scoring.models.personal.steps.discretion import discreet, too_few
from aggregation.scoring.models.personal.steps.experience import no_viewer, own, unlinked
from aggregation.scoring.models.personal.steps.witnesses import Witnesses
from aggregation.scoring.network import Network
from aggregation.scoring.params import Number, param
from aggregation.scoring.ratings import Floats, Ratings

LEVELS = np.linspace(0, 1, 5)
FIRST_HAND = 0.8
"""How sure, from 0 to 1, the asker's own rating is. At 1, opposite ratings would make every weight 0."""
SUPPORT = 0.75
"""The strength that both the image and the reputation need before they are compared."""


@dataclass(frozen=True)
class Params:
    tolerance: float = param(
        Number(
            default=0.25,
            low=0,
            high=1,
            label=gettext_noop("Tolerated gap"),
            help=gettext_noop(
                "How far apart, on 0 to 1, what you saw and what you hear may be and still agree."
            ),
        )
    )


class Evaluation(NamedTuple):
    value: float
    """The mean of the five levels under the evaluation's weights, from 0 to 1."""
    strength: float


def estimate(ratings: Ratings, params: Params, context: Context) -> Estimate | NoData:
    if not context.viewer:
        return no_viewer()
    witnesses = Witnesses.of(ratings, context, Network(ratings, context))
    seen, heard = own(ratings, context), witnesses.said_by(witnesses.members[witnesses.credibility > 0])
    if not seen and not heard:
        return unlinked(
            gettext("Neither you nor anyone whom you have reason to believe has rated this person.")
        )
    heard = heard[heard.latest()]
    credibility = witnesses.credibility[witnesses.members.searchsorted(heard.rater)]
    image = _aggregate(seen.value, np.full(len(seen), FIRST_HAND))
    reputation = _aggregate(heard.value, FIRST_HAND * credibility)

    settled = min(image.strength, reputation.strength) >= SUPPORT and not too_few(len(heard))
    dissonance = settled and abs(image.value - reputation.value) > params.tolerance
    if dissonance and reputation.value > image.value:
        advice = gettext("Look closer: what you hear of this person is better than what you saw.")
    elif dissonance:
        advice = gettext("Look closer: what you hear of this person is worse than what you saw.")
    elif settled:
        advice = gettext("Rely on this score: what you saw and what you hear agree.")
    elif seen:
        advice = gettext("This is mostly your own experience: you hear too little to check it against.")
    else:
        advice = gettext("This is hearsay only: you have no deal of your own to check it against.")
    details = {
        "own_ratings": len(seen),
        "image": image.value if seen else None,
        "image_strength": image.strength,
        "witnesses": len(heard),
        "reputation": discreet(reputation.value, len(heard)) if heard else None,
        "reputation_strength": discreet(reputation.strength, len(heard)),
        "certainty": settled and not dissonance,
        "dissonance": dissonance,
        "advice": advice,
    }
    say = image.strength if heard else 1
    score = say * image.value + (1 - say) * reputation.value
    return Estimate(score, len(seen) + float(credibility.sum()), details=details)


def _aggregate(values: Floats, strengths: Floats) -> Evaluation:
    """Combine ratings into one value from 0 to 1, with a strength that says how sure that value is.

    Each rating becomes a distribution over five levels, from very bad to very good: its value is split
    between the two nearest levels, and a share of 1 - strength is spread evenly over all five. The
    distributions are then multiplied and normalised.
    """
    crisp = np.maximum(0, 1 - 4 * np.abs(values - LEVELS[:, None]))
    logs = np.log(strengths * crisp + (1 - strengths) / len(LEVELS)).sum(axis=1)
    weights = np.exp(logs - logs.max())
    return Evaluation(float(weights @ LEVELS / weights.sum()), 1 - float(np.exp(np.log1p(-strengths).sum())))


MODEL = Model(
    name="repage",
    title=gettext_noop("Image and reputation (RepAge)"),
    summary=gettext_noop("Keeps what you saw apart from what you hear, and warns you when the two disagree."),
    params=Params,
    estimate=estimate,
    personal=True,
)
