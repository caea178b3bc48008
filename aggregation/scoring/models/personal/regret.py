"""ReGreT, by Sabater and Sierra (survey, 3.10). Each of four sources fills what the ones before leave open:

    R = L1 R1 + (1 - L1) (L2 R2 + (1 - L2) (L3 R3 + (1 - L3) (L4 R4 + (1 - L4) / 2)))

R is the score. R1 to R4 are the sources' reputations: individual (the ratings by the person who asks),
witness (other raters), neighbourhood (the asker's ratings of the ratee's partners) and system (the asker's
ratings of people in the same role). A source's reliability L grows with the number n of its ratings and falls
with their mean deviation d: sin(pi/2 * n / intimacy) * (1 - 2 d).
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from aggregation.scoring.language import gettext, gettext_noop
from aggregation.scoring.model import Context, Estimate, Model, NoData
from aggregation.scoring.models.personal.steps.discretion import discreet
from aggregation.scoring.models.personal.steps.experience import detailed, no_viewer, own, unlinked
from aggregation.scoring.models.personal.steps.sociogram import independent, partners
from aggregation.scoring.models.personal.steps.witnesses import Witnesses
from aggregation.scoring.network import Network
from aggregation.scoring.params import Number, Weights, param
from aggregation.scoring.ratings import DAY, Floats, Ratings

INDIRECT = 0.5
"""The cap on the reliability of the neighbourhood and system sources, which judge the ratee by others."""


@dataclass(frozen=True)
class Params:
    weights: Mapping[str, float] | None = param(
        Weights(
            default=None,
            label=gettext_noop("What matters to you"),
            help=gettext_noop(
                "A weight for each detailed rating, by name. Without any, the overall rating counts."
            ),
        )
    )
    intimacy: int = param(
        Number(
            default=3,
            low=1,
            high=100,
            whole=True,
            label=gettext_noop("Deals until you know someone"),
            help=gettext_noop("With this many deals that went alike, you need nobody else's word."),
        )
    )
    half_life_days: float = param(
        Number(
            default=180.0,
            low=1,
            high=100_000,
            label=gettext_noop("Half-life, in days"),
            help=gettext_noop("A deal of your own counts half as much as one that is this much newer."),
        )
    )


class ReputationSource(NamedTuple):
    reputation: float = 0.5
    reliability: float = 0.0
    impressions: int = 0


def estimate(ratings: Ratings, params: Params, context: Context) -> Estimate | NoData:
    if not context.viewer:
        return no_viewer()
    network = Network(ratings, context)
    witnesses, opinions = Witnesses.of(ratings, context, network), network.opinions()

    def individual(seen: Ratings) -> ReputationSource:
        recency = 2 ** ((seen.time - seen.time[-1]) / DAY / params.half_life_days)
        return _source(seen.value, recency, len(seen), params)

    def witness(heard: Ratings) -> ReputationSource:
        heard = heard[heard.latest()]
        credibility = witnesses.credibility[witnesses.members.searchsorted(heard.rater)]
        return _source(heard.value, credibility, credibility.sum(), params)

    def prejudice(others: Ratings) -> ReputationSource:
        found = (
            _source(others.value, np.ones(len(others)), len(others), params) if others else ReputationSource()
        )
        return found._replace(reliability=INDIRECT * found.reliability)

    role = np.bincount(ratings.role, minlength=2)[1:]
    sources = {
        "individual": _by_dimension(individual, own(ratings, context), params, context),
        "witness": _by_dimension(
            witness, witnesses.said_by(independent(witnesses, network)), params, context
        ),
        "neighbourhood": prejudice(opinions[np.isin(opinions.ratee, partners(witnesses, network, context))]),
        "system": prejudice(opinions[opinions.role == (role.argmax() + 1 if role.any() else 0)]),
    }
    deals, asked, neighbours, _ = (source.impressions for source in sources.values())
    if params.weights and not deals and not asked:
        return NoData(
            gettext("Neither you nor a witness gave the detailed ratings that you weighted. Try without.")
        )
    if not deals and not asked and not neighbours:
        return unlinked(
            gettext("Neither you nor anyone whom you have reason to believe has dealt with this person.")
        )

    score = 0.5
    for source in reversed(sources.values()):
        score += source.reliability * (source.reputation - score)
    details: dict[str, Any] = {"own_ratings": deals, "witnesses": asked}
    for name, source in sources.items():
        # Reporting a single neighbour would reveal their rating, so one is reported as none.
        behind = max(1, source.impressions) if name in {"witness", "neighbourhood"} else 0
        details[name] = discreet(source.reputation, behind) if source.impressions else None
        details[f"{name}_reliability"] = discreet(source.reliability, behind)
    return Estimate(score, max(1, deals + asked), details=details)


def _source(values: Floats, weights: Floats, number: float, params: Params) -> ReputationSource:
    mean = float(weights @ values / weights.sum())
    deviation = float(weights @ np.abs(values - mean) / weights.sum())
    acquaintance = math.sin(math.pi / 2 * min(1, number / params.intimacy))
    return ReputationSource(mean, acquaintance * max(0.0, 1 - 2 * deviation), len(values))


def _by_dimension(
    judge: Callable[[Ratings], ReputationSource], ratings: Ratings, params: Params, context: Context
) -> ReputationSource:
    """Judge the ratee on each aspect that the query weights, such as delivery, and return the weighted mean.

    If the query has no weights, `judge` is applied to the overall ratings. An aspect without ratings is left
    out of the reputation, and lowers the reliability by its share of the weights.
    """
    if not params.weights:
        return judge(ratings) if ratings else ReputationSource()
    found = [
        (weight, judge(rated))
        for name, weight in params.weights.items()
        if weight and (rated := detailed(ratings, context, name))
    ]
    if not found:
        return ReputationSource()
    return ReputationSource(
        sum(weight * each.reputation for weight, each in found) / sum(weight for weight, _ in found),
        sum(weight * each.reliability for weight, each in found) / sum(params.weights.values()),
        min(each.impressions for _, each in found),
    )


MODEL = Model(
    name="regret",
    title=gettext_noop("ReGreT (Sabater and Sierra)"),
    summary=gettext_noop(
        "Starts from your own deals, and fills the gaps from witnesses, the person's circle and role."
    ),
    params=Params,
    estimate=estimate,
    personal=True,
)
