"""Abdul-Rahman and Hailes's recommendations (survey, 3.4), on levels from -1 (distrust) to 4 (complete).

    tv = tv(R1) / 4 * ... * tv(Rn) / 4 * rtv        averaged over the chains

A chain leads from the person who asks, through recommenders R1 to Rn, to the ratee. tv is the resulting trust
in the ratee. tv(R) is how far the previous person in the chain trusts recommender R, and rtv is how far the
last recommender trusts the ratee.
"""

from dataclasses import dataclass

import numpy as np

from aggregation.scoring.language import gettext_noop
from aggregation.scoring.model import Context, Estimate, Model, NoData
from aggregation.scoring.models.personal.steps.discretion import discreet
from aggregation.scoring.models.personal.steps.experience import no_viewer, own
from aggregation.scoring.models.personal.steps.referrals import DEPTH, no_chain, refer
from aggregation.scoring.params import param
from aggregation.scoring.ratings import Floats, Ratings


@dataclass(frozen=True)
class Params:
    depth: int = param(DEPTH)


def estimate(ratings: Ratings, params: Params, context: Context) -> Estimate | NoData:
    if not context.viewer:
        return no_viewer()
    # Level 0 is ignorance: whoever is at it has nothing to recommend, and passes the question on.
    if (seen := own(ratings, context)) and (direct := float(_level(seen.value[-1:])[0])):
        return _result(direct, depth=1, chains=1, witnesses=0)
    informed = ratings[ratings.latest() & (ratings.value != 0.5)]
    referral = refer(informed, context, params.depth, lambda values: _level(values) / 4)
    if referral is None:
        return no_chain()
    last = _level(referral.ratings.value[np.argsort(referral.ratings.rater)])
    chains = referral.chains.number.sum()
    level = float(referral.chains.total @ last / chains)
    return _result(level, depth=referral.depth, chains=int(chains), witnesses=len(last))


def _level(values: Floats) -> Floats:
    """Convert rating values from 0..1 to trust levels from -1 to 4.

    A value under 0.5 gives -1, and 0.5 gives 0. The level then rises by one with each further 0.125.
    """
    above = np.maximum(1, np.ceil((8 * values - 4).round(9)))
    return np.where(values > 0.5, above, np.sign(values - 0.5))


def _result(level: float, *, depth: int, chains: int, witnesses: int) -> Estimate:
    details = {"level": discreet(level, witnesses), "depth": depth, "chains": chains, "witnesses": witnesses}
    return Estimate(0.5 + level / (8 if level > 0 else 2), max(1, witnesses), details=details)


MODEL = Model(
    name="chains",
    title=gettext_noop("Recommendation chains (Abdul-Rahman and Hailes)"),
    summary=gettext_noop(
        "Follows recommendations from the people you trust, and believes less with every weak link."
    ),
    params=Params,
    estimate=estimate,
    personal=True,
)
