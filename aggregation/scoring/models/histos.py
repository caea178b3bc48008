"""Histos, from Zacharia and Maes, "Trust Management Through Reputation Mechanisms".

    R = D * W                               for someone whom the viewer rated
    R = D * sum(R_j * W_j) / sum(R_j)       over the `theta` most recent raters j one step nearer the viewer

Histos scores the ratee through paths of ratings that start at the viewer, the person who asks. R is a
member's reputation in the viewer's eyes, out of D = 3000, and W is a rating on a scale of 0.1 to 1. A path
continues only over ratings with W >= 0.5, but its last rating, that of the ratee, may have any value.
"""

from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from aggregation.scoring.interval import effective_count
from aggregation.scoring.language import gettext, gettext_noop
from aggregation.scoring.model import Context, Estimate, Model
from aggregation.scoring.models import sporas
from aggregation.scoring.network import Circle, Network
from aggregation.scoring.params import Number, param
from aggregation.scoring.ratings import Floats, Ints, Mask, Ratings
from aggregation.scoring.sporas_rule import D, mark

TRUSTED = 4 / 9 - 1e-12
"""The lowest rating value that continues a path: 0.5 on the paper's scale, less a margin for rounding."""


@dataclass(frozen=True)
class Params(sporas.Params):
    depth: int = param(
        Number(
            default=4,
            low=1,
            high=6,
            whole=True,
            label=gettext_noop("Longest path"),
            help=gettext_noop("How many ratings may lie between you and the ratee. 1 is your own rating."),
        )
    )


def estimate(ratings: Ratings, params: Params, context: Context) -> Estimate:
    if not context.viewer:
        note = gettext("You have no linked account in this community. This is the Sporas score.")
        return _fall_back(ratings, params, context, note)
    latest = ratings.latest()
    circles: list[Circle] = []
    for circle in islice(Network(ratings, context).circles(at_least=TRUSTED), params.depth):
        circles.append(circle)
        rows = np.flatnonzero(latest & ratings.by(circle.members))
        if len(rows):
            heard = ratings[rows[-_raters_heard(circles, params) :]]
            trust, paths = _reputations(heard.rater, circles, params)
            score = float(trust @ mark(heard.value) / trust.sum())
            details = {
                "reputation": D * score,
                "depth": len(circles),
                "paths": int(paths.sum()),
                "fallback": None,
            }
            # Weights are withheld, since outcome probabilities under them would reveal others' ratings.
            return Estimate(score, effective_count(trust), details=details)
    note = gettext("No path of good ratings leads from you to this person. This is the Sporas score.")
    return _fall_back(ratings, params, context, note)


def _reputations(members: Ints, circles: list[Circle], params: Params) -> tuple[Floats, Floats]:
    """Return each member's reputation from 0 to 1 in the viewer's eyes, and how many paths lead to them.

    `circles` groups people by their distance in ratings from the viewer. `members` are in the farthest group.
    """
    *nearer, circle = circles
    if not nearer:
        return np.ones(len(members)), np.ones(len(members))
    ratings = circle.leading_to(members)
    recent = _most_recent(ratings.ratee, _raters_heard(nearer, params))
    trust, paths = _reputations(ratings.rater[recent], nearer, params)

    ratee, asked = circle.members.searchsorted(ratings.ratee[recent]), circle.members.searchsorted(members)
    points = np.bincount(ratee, trust * mark(ratings.value[recent]))
    paths = np.bincount(ratee, paths).astype(np.float64)
    return points[asked] / np.bincount(ratee, trust)[asked], paths[asked]


def _raters_heard(circles: list[Circle], params: Params) -> int:
    """Return how many of a member's most recent raters count, if those raters are in the last of `circles`.

    The first circle holds the accounts of the person who asks, which together count as one rater.
    """
    return params.theta if len(circles) > 1 else 1


def _most_recent(ratee: Ints, count: int) -> Mask:
    """Return a mask of the ratings that are among their ratee's last `count`."""
    order = np.argsort(ratee, kind="stable")
    recent = np.ones(len(ratee), np.bool_)
    recent[order[:-count]] = ratee[order[:-count]] != ratee[order[count:]]
    return recent


def _fall_back(ratings: Ratings, params: Params, context: Context, note: str) -> Estimate:
    result = sporas.estimate(ratings, params, context)
    fallback = {"depth": None, "paths": 0, "fallback": "sporas", "note": note}
    return replace(result, details={**result.details, **fallback})


MODEL = Model(
    name="histos",
    title=gettext_noop("Histos"),
    summary=gettext_noop(
        "Asks the people you rated well, and the people they rated well, so strangers cannot sway it."
    ),
    params=Params,
    estimate=estimate,
    personal=True,
    course=sporas.course,
)
