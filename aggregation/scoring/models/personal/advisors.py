"""Regan and Cohen's advisors (survey, 3.5). A buyer's view of a seller is on -1..1 and starts at 0:

    satisfied: R' = R + gain * S * (1 - R)          let down: R' = R - loss * S * (1 + R)

S is the size of the deal. A seller is good from `threshold` up and bad from -`threshold` down. About the rest
the viewer asks advisors, and takes the plain mean of their R without the outliers.
"""

from dataclasses import dataclass

import numpy as np

from aggregation.scoring.model import Context, Estimate, Model, NoData
from aggregation.scoring.models.personal.steps.discretion import discreet, too_few
from aggregation.scoring.models.personal.steps.experience import NO_VIEWER, own, unlinked
from aggregation.scoring.models.personal.steps.witnesses import Witnesses
from aggregation.scoring.network import Network
from aggregation.scoring.params import Number, param
from aggregation.scoring.ratings import Floats, Ratings
from aggregation.scoring.smoothing import final_shares

ADVICE = {
    "good": "Go ahead: {} put this ratee among the good ones.",
    "bad": "Do not deal: {} put this ratee among the bad ones.",
    "unsure": "Start with a small deal: {} leave it open whether this ratee is good or bad.",
    None: "Take care: too few of your advisors can speak for this ratee to give a verdict.",
}


@dataclass(frozen=True)
class Params:
    satisfaction: float = param(
        Number(
            default=0.5,
            low=0,
            high=1,
            label="Satisfied above",
            help="A rating above this number is a good deal, and one below it a bad deal.",
        )
    )
    gain: float = param(Number(default=0.5, low=0.001, high=1, label="Step after a large good deal"))
    loss: float = param(Number(default=0.9, low=0.001, high=1, label="Step after a large bad deal"))
    threshold: float = param(
        Number(
            default=0.2,
            low=0.01,
            high=1,
            label="Sure from",
            help="How far from 0, on -1 to 1, a ratee must be to count as good or bad.",
        )
    )
    agreement: float = param(
        Number(
            default=0.75,
            low=0,
            high=1,
            label="Agreement that an advisor needs",
            help="On this share of the people whom you have both rated.",
        )
    )
    advisors: int = param(Number(default=10, low=1, high=50, whole=True, label="Most advisors to ask"))


def estimate(ratings: Ratings, params: Params, context: Context) -> Estimate | NoData:
    if not context.viewer:
        return NO_VIEWER
    seen = own(ratings, context)
    direct = _reputation(seen, params) if seen else 0.0
    advised = _ask(ratings, params, context) if _verdict(direct, params) == "unsure" else np.empty(0)
    if not seen and not len(advised):
        return unlinked("Neither you nor anyone who has agreed with you before has rated this ratee.")

    # The margin keeps two advisors, who are always exactly one deviation from their mean.
    kept = advised[np.abs(advised - advised.mean()) <= advised.std() + 1e-9] if len(advised) else advised
    reputation = float(kept.mean()) if len(kept) else direct
    verdict = None if too_few(len(advised)) else _verdict(reputation, params)
    details = {
        "reputation": discreet(reputation, len(kept)),
        "own_ratings": len(seen),
        "own_verdict": _verdict(direct, params),
        "advisors": len(advised),
        "outliers": len(advised) - len(kept),
        "verdict": verdict,
        "advice": ADVICE[verdict].format("your advisors" if len(kept) else "your own deals"),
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
    """The R of each advisor."""
    witnesses = Witnesses.of(ratings, context, Network(ratings, context))
    alike = (witnesses.agreed > 0) & (witnesses.agreed >= params.agreement * witnesses.compared - 1e-9)
    best = witnesses.most_credible()
    advisors = witnesses.members[best[alike[best]][: params.advisors]]
    heard = witnesses.said_by(advisors)
    return np.array([_reputation(heard[heard.rater == each], params) for each in advisors])


MODEL = Model(
    name="advisors",
    title="Advisors (Regan and Cohen)",
    summary="Sorts people into good, bad and unsure by your own deals, then asks those who judge as you do.",
    params=Params,
    estimate=estimate,
    personal=True,
)
