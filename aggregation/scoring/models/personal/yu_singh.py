"""Yu and Singh's social mechanism (survey, 3.7). Trust T is on -1..1, starts at 0, and takes in news by

    combine(x, y) = x + y (1 - x)                   both >= 0
                    x + y (1 + x)                   both <= 0
                    (x + y) / (1 - min(|x|, |y|))   otherwise

Here x is the trust so far and y is the news, such as a small gain for a good deal. The rule is plain addition
of -sign(x) * log(1 - |x|), so order does not matter and a history needs no loop.
"""

from dataclasses import dataclass

import numpy as np

from aggregation.scoring.language import gettext_noop
from aggregation.scoring.model import Context, Estimate, Model, NoData
from aggregation.scoring.models.personal.steps.discretion import discreet
from aggregation.scoring.models.personal.steps.experience import no_viewer, own
from aggregation.scoring.models.personal.steps.referrals import DEPTH, no_chain, refer
from aggregation.scoring.params import Number, param
from aggregation.scoring.ratings import Floats, Ints, Ratings

ALMOST_SURE = 1 - 1e-15
"""The cap on trust: combine(1, -1) is undefined, and a long history would round to 1."""


@dataclass(frozen=True)
class Params:
    alpha: float = param(
        Number(default=0.07, low=0.001, high=0.99, label=gettext_noop("Gain from a good deal (alpha)"))
    )
    beta: float = param(
        Number(default=-0.5, low=-0.99, high=-0.001, label=gettext_noop("Loss from a bad deal (beta)"))
    )
    depth: int = param(DEPTH)


def estimate(ratings: Ratings, params: Params, context: Context) -> Estimate | NoData:
    if not context.viewer:
        return no_viewer()
    news = np.array([params.beta, 0, params.alpha])
    if seen := own(ratings, context):
        trust = _combine_all(news[seen.polarity + 1])
        details = {"trust": trust, "own_ratings": len(seen), "depth": 1, "witnesses": 0, "gossips": 0}
        return Estimate((trust + 1) / 2, len(seen), details=details)

    referral = refer(ratings, context, params.depth, lambda values: 2 * values - 1)
    if referral is None:
        return no_chain()
    heard, witnesses = referral.ratings, len(referral.members)
    told = referral.chains.strongest * _combine(
        news[heard.polarity + 1], referral.members.searchsorted(heard.rater)
    )
    # Testimony is averaged, but a neighbour's bad news comes as gossip, and each piece counts in full.
    is_gossip = (told < 0) & (referral.depth == 2)
    testimony = 0.0 if is_gossip.all() else told[~is_gossip].mean()
    trust = _combine_all(np.append(told[is_gossip], testimony))
    figures = {
        "trust": discreet(trust, witnesses),
        "own_ratings": 0,
        "depth": referral.depth,
        "witnesses": witnesses,
        "gossips": discreet(int(is_gossip.sum()), witnesses),
    }
    return Estimate((trust + 1) / 2, witnesses, details=figures)


def _combine(news: Floats, group: Ints) -> Floats:
    """Combine the gains and losses of trust in `news` into one trust from -1 to 1 for each `group`.

    The rule is Yu and Singh's `combine`, which the module's docstring gives.
    """
    total = np.bincount(group, -np.sign(news) * np.log1p(-np.minimum(np.abs(news), ALMOST_SURE)))
    return -np.sign(total) * np.expm1(-np.abs(total))


def _combine_all(news: Floats) -> float:
    return float(_combine(news, np.zeros(len(news), np.intp))[0])


MODEL = Model(
    name="yu_singh",
    title=gettext_noop("Referrals and gossip (Yu and Singh)"),
    summary=gettext_noop(
        "Builds trust slowly and loses it fast, by your own deals or else by referrals and gossip."
    ),
    params=Params,
    estimate=estimate,
    personal=True,
)
