"""The stochastic trust model of Benyoucef, Li and Bochmann, "A System for Centralizing Online Reputation".

    W_k  = CR_k * (a * T_k + b * S_k + c)       a is `time_weight`, b `size_weight`, c = 1 - a - b
    P(o) = sum(W_k where the outcome is o) / sum(W_k)
    R    = sum(P(o) * NumVal(o))

W_k is the weight of rating k, CR_k its rater's credibility, T_k its recency and S_k the size of its deal.
P(o) is the probability of outcome o (such as four stars), NumVal(o) that outcome's value from 0 to 1, and R
the score.

The paper leaves T and S open. Here T = 2^(-age / half_life_days) and S = tanh(amount / gamma), where gamma is
the amount that sets the scale.
"""

from dataclasses import dataclass

import numpy as np

from aggregation.scoring import credibility
from aggregation.scoring.interval import effective_count
from aggregation.scoring.language import gettext, gettext_noop
from aggregation.scoring.model import Context, Estimate, Model, NoData
from aggregation.scoring.params import Choice, InvalidParam, Number, param
from aggregation.scoring.ratings import DAY, Floats, Ratings


@dataclass(frozen=True)
class Params:
    time_weight: float = param(
        Number(
            default=0.4,
            low=0,
            high=1,
            label=gettext_noop("Recent deals (a)"),
            help=gettext_noop("How much a rating's age matters."),
        )
    )
    size_weight: float = param(
        Number(
            default=0.2,
            low=0,
            high=1,
            label=gettext_noop("Large deals (b)"),
            help=gettext_noop("How much the size of the deal matters. a and b together are at most 1."),
        )
    )
    half_life_days: float = param(
        Number(
            default=180.0,
            low=0.001,
            high=1_000_000,
            label=gettext_noop("Half-life in days"),
            help=gettext_noop("A rating this old is half as recent as one from today."),
        )
    )
    credibility: str = param(
        Choice(
            default="reported",
            options={name: method.label for name, method in credibility.METHODS.items()},
            label=gettext_noop("Rater credibility"),
            help=gettext_noop("Ratings from raters in good standing weigh more."),
        )
    )

    def __post_init__(self) -> None:
        if self.time_weight + self.size_weight > 1 + 1e-12:
            problem = gettext("time_weight (a = %(a)g) and size_weight (b = %(b)g) must add up to at most 1")
            raise InvalidParam("time_weight", problem % {"a": self.time_weight, "b": self.size_weight})


def weights_of(ratings: Ratings, params: Params, context: Context) -> Floats:
    a, b = params.time_weight, params.size_weight
    c = max(0.0, 1 - (a + b))
    # The arithmetic is in place, since on a long history allocating new arrays takes most of the time.
    weights = ratings.time - context.as_of
    weights *= 1 / (params.half_life_days * DAY)
    np.exp2(weights, out=weights)
    weights *= a
    weights += b * ratings.size
    weights += c
    weights *= credibility.METHODS[params.credibility].weigh(ratings)
    return weights


def estimate(ratings: Ratings, params: Params, context: Context) -> Estimate | NoData:
    weights = weights_of(ratings, params, context)
    mass = np.bincount(ratings.outcome, weights, minlength=len(ratings.outcomes))
    if not mass.any():
        return NoData(gettext("Every rating has weight 0 under these settings."))
    evidence = effective_count(weights)
    score = (mass / mass.sum() * [outcome.value for outcome in ratings.outcomes]).sum()
    return Estimate(float(score), evidence, weights, {"effective_count": evidence}, mass)


MODEL = Model(
    name="oras",
    title=gettext_noop("ORAS weighted average"),
    summary=gettext_noop(
        "Weighs each rating by how recent it is, how large the deal was and how credible the rater."
    ),
    params=Params,
    estimate=estimate,
)
