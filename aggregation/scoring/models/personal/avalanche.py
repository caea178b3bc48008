"""Avalanche, by Padovan and others (survey, 3.8). R is the chance that a deal brings no loss.

    R' = (1 - alpha) R + alpha r        over the viewer's own ratings, if there are any
    R' = (1 - beta) R + beta r          else at the agency, over everyone's, with beta = gamma * R_rater

R' is R after one more rating, and r is 1 for a success and 0 for a failure. The viewer is the person who
asks, and the agency is the paper's central collector of ratings. alpha and gamma are step sizes, and R_rater
is the rater's own reputation. To compare offers, a price is adjusted for risk to price * (2 - R).
"""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from aggregation.scoring.credibility import METHODS
from aggregation.scoring.interval import effective_count
from aggregation.scoring.language import gettext, gettext_noop
from aggregation.scoring.model import Context, Estimate, Model, NoData
from aggregation.scoring.models.personal.steps.experience import own, success
from aggregation.scoring.params import Number, param
from aggregation.scoring.ratings import Floats, Ratings
from aggregation.scoring.smoothing import final_shares

START = 0.5


@dataclass(frozen=True)
class Params:
    price: float = param(
        Number(
            default=100.0,
            low=0,
            high=1e12,
            label=gettext_noop("Price"),
            help=gettext_noop("What the ratee asks, in any currency."),
        )
    )
    alpha: float = param(
        Number(default=0.3, low=0.001, high=1, label=gettext_noop("Step after a deal of your own (alpha)"))
    )
    gamma: float = param(
        Number(
            default=0.3,
            low=0.001,
            high=1,
            label=gettext_noop("Step at the agency (gamma)"),
            help=gettext_noop(
                "How far a rating from a rater of perfect reputation moves the agency's figure."
            ),
        )
    )


def estimate(ratings: Ratings, params: Params, context: Context) -> Estimate | NoData:
    seen = own(ratings, context)
    shares = final_shares(np.full(len(seen), params.alpha) if seen else _betas(ratings, params))
    if not shares.any():
        return NoData(
            gettext(
                "All reviewers have a reputation of 0, so the agency knows nothing. Choose another model."
            )
        )
    reputation = min(1.0, max(0.0, START + float(shares @ (success(seen or ratings) - START))))
    adjusted = params.price * (2 - reputation)
    advice = (
        gettext(
            "Going by your own deals, count a price of %(price)s as %(adjusted)s when you compare offers."
        )
        if seen
        else gettext(
            "Going by everyone's ratings, count a price of %(price)s as %(adjusted)s when you compare offers."
        )
    )
    details = {
        "reputation": reputation,
        "source": "own" if seen else "agency",
        "own_ratings": len(seen),
        "risk_adjusted_price": adjusted,
        "advice": advice % {"price": f"{params.price:,.2f}", "adjusted": f"{adjusted:,.2f}"},
    }
    return Estimate(reputation, effective_count(shares), details=details)


def course(ratings: Ratings, params: Params) -> Floats:
    """Return the ratee's reputation after each rating, computed from everyone's ratings, whoever asks."""
    moves = zip(_betas(ratings, params).tolist(), success(ratings).tolist(), strict=True)
    return np.array(list(accumulate(moves, lambda r, move: r + move[0] * (move[1] - r), initial=START))[1:])


def _betas(ratings: Ratings, params: Params) -> Floats:
    return params.gamma * METHODS["reported"].weigh(ratings)


MODEL = Model(
    name="avalanche",
    title=gettext_noop("Risk-adjusted price (Avalanche)"),
    summary=gettext_noop(
        "Adds the risk of loss to a price, by your own deals or else by everyone's ratings."
    ),
    params=Params,
    estimate=estimate,
    personal=True,
    course=course,
)
