"""Rasmusson and Janson's favourite choice (survey, 3.3): go back to whoever served you best.

    score = (sum(v) + 1/2) / (n + 1)        over the viewer's last n ratings of the ratee

The viewer is the person who asks, and v is a rating's value from 0 to 1. The extra 1/2 is the score of a
stranger. It is counted as one more rating, so that ten good deals outrank one.
"""

from dataclasses import dataclass

from aggregation.scoring.language import gettext, gettext_noop
from aggregation.scoring.model import Context, Estimate, Model, NoData
from aggregation.scoring.models.personal.steps.experience import MEMORY, own, unmet
from aggregation.scoring.params import param
from aggregation.scoring.ratings import Ratings

STRANGER = 0.5

ADVICE = {
    "favourite": gettext_noop(
        "Prefer this person to a stranger: the deals that you remember went well on the whole."
    ),
    "avoid": gettext_noop("Try a stranger first: the deals that you remember went badly on the whole."),
    "undecided": gettext_noop(
        "Go by the price: the deals that you remember make this person no better than a stranger."
    ),
}


@dataclass(frozen=True)
class Params:
    memory: int = param(MEMORY)


def estimate(ratings: Ratings, params: Params, context: Context) -> Estimate | NoData:
    values = own(ratings, context).value[-params.memory :]
    if not len(values):
        return unmet(context)
    score = (float(values.sum()) + STRANGER) / (len(values) + 1)
    lead = round(score - STRANGER, 9)
    verdict = "favourite" if lead > 0 else "avoid" if lead < 0 else "undecided"
    details = {"own_ratings": len(values), "verdict": verdict, "advice": gettext(ADVICE[verdict])}
    return Estimate(score, len(values), details=details)


MODEL = Model(
    name="favourite",
    title=gettext_noop("Favourite choice (Rasmusson and Janson)"),
    summary=gettext_noop("Ranks people by how your own deals with them went, and listens to nobody else."),
    params=Params,
    estimate=estimate,
    personal=True,
)
