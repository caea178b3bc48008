"""Regan and Cohen's advisors (survey, 3.5). A buyer's view of a seller is on -1..1 and starts at 0:

    satisfied: R' = R + gain * S * (1 - R)          let down: R' = R - loss * S * (1 + R)

R is that view, R' its value after one more deal, and S the size of the deal. A seller is good from
`threshold` up and bad from -`threshold` down. For a seller in between, the viewer (the person who asks) turns
to advisors: raters who have agreed with the viewer before. The result is the mean of their R, without
outliers.
"""

from dataclasses import dataclass

import numpy as np

from aggregation.scoring.language import gettext, gettext_noop
from aggregation.scoring.model import Context, Estimate, Model, NoData
from aggregation.scoring.models.personal.steps.discretion import discreet, too_few
from aggregation.scoring.models.personal.steps.experience import no_viewer, own, unlinked
from aggregation.scoring.models.personal.steps.witnesses import Witnesses
from aggregation.scoring.network import Network
from aggregation.scoring.params import Number, param
from aggregation.scoring.ratings import Floats, Ratings
from aggregation.scoring.smoothing import final_shares

BY_OWN_DEALS = {
    "good": gettext_noop("Go ahead: your own deals put this person among the good ones."),
    "bad": gettext_noop("Do not deal: your own deals put this person among the bad ones."),
    "unsure": gettext_noop(
        "Start with a small deal: your own deals leave it open whether this person is good or bad."
    ),
}
BY_ADVISORS = {
    "good": gettext_noop("Go ahead: your advisors put this person among the good ones."),
    "bad": gettext_noop("Do not deal: your advisors put this person among the bad ones."),
    "unsure": gettext_noop(
        "Start with a small deal: your advisors leave it open whether this person is good or bad."
    ),
}
NO_VERDICT = gettext_noop("Take care: too few of your advisors can speak for this person to give a verdict.")


@dataclass(frozen=True)
class Params:
    satisfaction: float = param(
        Number(
            default=0.5,
            low=0,
            high=1,
            label=gettext_noop("Satisfied above"),
            help=gettext_noop("A rating above this number is a good deal, and one below it a bad deal."),
        )
    )
    gain: float = param(
        Number(default=0.5, low=0.001, high=1, label=gettext_noop("Step after a large good deal"))
    )
    loss: float = param(
        Number(default=0.9, low=0.001, high=1, label=gettext_noop("Step after a large bad deal"))
    )
    threshold: float = param(
        Number(
            default=0.2,
            low=0.01,
            high=1,
            label=gettext_noop("Sure from"),
            help=gettext_noop("How far from 0, on -1 to 1, a ratee must be to count as good or bad."),
        )
    )
    agreement: float = param(
        Number(
            default=0.75,
            low=0,
            high=1,
            label=gettext_noop("Agreement that an advisor needs"),
            help=gettext_noop("On this share of the people whom you have both rated."),
        )
    )
    advisors: int = param(
        Number(default=10, low=1, high=50, whole=True, label=gettext_noop("Most advisors to ask"))
    )


def estimate(ratings: Ratings, params: Params, context: Context) -> Estimate | NoData:
    if not context.viewer:
        return no_viewer()
    seen = own(ratings, context)
    direct = _reputation(seen, params) if seen else 0.0
    advised = _ask(ratings, params, context) if _verdict(direct, params) == "unsure" else np.empty(0)
    if not seen and not len(advised):
        return unlinked(
            gettext("Neither you nor anyone who has agreed with you before has rated this person.")
        )

    # Two advisors are each exactly one deviation from their mean. Rounding must not drop them.
    kept = advised[np.abs(advised - advised.mean()) <= advised.std() + 1e-9] if len(advised) else advised
    reputation = float(kept.mean()) if len(kept) else direct
    verdict = None if too_few(len(advised)) else _verdict(reputation, params)
    advice = BY_ADVISORS if len(kept) else BY_OWN_DEALS
    details = {
        "reputation": discreet(reputation, len(kept)),
        "own_ratings": len(seen),
        "own_verdict": _verdict(direct, params),
        "advisors": len(advised),
        "outliers": len(advised) - len(kept),
        "verdict": verdict,
        "advice": gettext(advice[verdict] if verdict else NO_VERDICT),
    }
    return Estimate((reputation + 1) / 2, len(kept) or len(seen), details=details)


def _reputation(ratings: Ratings, params: Params) -> float:
    target = np.sign(ratings.value - params.satisfaction)
    steps = np.where(target > 0, params.gain, params.loss) * np.abs(target) * ratings.size
    return float(final_shares(steps) @ target)


def _verdict(reputation: float, params: Params) -> str:
    if abs(reputation) < params.threshold - 1e-12:
        return "unsure"
    return "good" if reputation > 0 else "bad"


def _ask(ratings: Ratings, params: Params, context: Context) -> Floats:
    """Return each advisor's opinion of the ratee, from -1 to 1.

    Advisors are the most credible of the ratee's raters who have mostly agreed with the person who asks.
    """
    witnesses = Witnesses.of(ratings, context, Network(ratings, context))
    alike = (witnesses.agreed > 0) & (witnesses.agreed >= params.agreement * witnesses.compared - 1e-9)
    best = witnesses.most_credible()
    advisors = witnesses.members[best[alike[best]][: params.advisors]]
    heard = witnesses.said_by(advisors)
    return np.array([_reputation(heard[heard.rater == each], params) for each in advisors])


MODEL = Model(
    name="advisors",
    title=gettext_noop("Advisors (Regan and Cohen)"),
    summary=gettext_noop(
        "Sorts people into good, bad and unsure by your own deals, then asks those who judge as you do."
    ),
    params=Params,
    estimate=estimate,
    personal=True,
)
