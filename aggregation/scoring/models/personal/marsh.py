"""Marsh's situational trust (survey, 3.1), from the viewer's own ratings on -1..1.

    T = U * I * general          threshold = risk / (competence + general) * I

T is the trust that the viewer (the person who asks) has in the ratee for one deal, which is advised if T
reaches the threshold. U is the deal's utility and I its importance. `general` is the best, the mean or the
worst of the viewer's latest ratings of the ratee, and `competence` is their mean on 0..1.
"""

from dataclasses import dataclass

import numpy as np

from aggregation.scoring.language import gettext, gettext_noop
from aggregation.scoring.model import Context, Estimate, Model, NoData
from aggregation.scoring.models.personal.steps.experience import MEMORY, own, unmet
from aggregation.scoring.params import Choice, Number, param
from aggregation.scoring.ratings import Ratings


@dataclass(frozen=True)
class Params:
    disposition: str = param(
        Choice(
            default="realist",
            options={
                "optimist": gettext_noop("Optimist: the best deal so far"),
                "realist": gettext_noop("Realist: the average deal"),
                "pessimist": gettext_noop("Pessimist: the worst deal so far"),
            },
            label=gettext_noop("Disposition"),
        )
    )
    utility: float = param(
        Number(
            default=1.0,
            low=0,
            high=1,
            label=gettext_noop("Utility (U)"),
            help=gettext_noop("How much you stand to gain."),
        )
    )
    importance: float = param(
        Number(
            default=1.0,
            low=0,
            high=1,
            label=gettext_noop("Importance (I)"),
            help=gettext_noop("How much this deal matters to you."),
        )
    )
    risk: float = param(
        Number(
            default=0.5,
            low=0,
            high=1,
            label=gettext_noop("Risk"),
            help=gettext_noop("The higher, the more trust the deal needs."),
        )
    )
    memory: int = param(MEMORY)


def estimate(ratings: Ratings, params: Params, context: Context) -> Estimate | NoData:
    values = own(ratings, context).value[-params.memory :]
    if not len(values):
        return unmet(context)
    competence = float(np.mean(values))
    recalled = {"optimist": values.max(), "realist": competence, "pessimist": values.min()}
    general = 2 * float(recalled[params.disposition]) - 1
    trust = params.utility * params.importance * general

    # Below 0 the formula would give a negative threshold, which the least trusted would pass.
    denominator = competence + general
    threshold = params.risk / denominator * params.importance if denominator > 1e-9 else None
    cooperate = threshold is not None and trust >= threshold - 1e-12
    if threshold is None:
        advice = gettext("Do not deal: your experience of this person is too poor for any risk.")
    elif cooperate:
        advice = gettext("Go ahead: your trust of %(trust).2f meets the %(needed).2f that this deal needs.")
    else:
        advice = gettext(
            "Hold back: your trust of %(trust).2f is below the %(needed).2f that this deal needs."
        )
    details = {
        "own_ratings": len(values),
        "general_trust": general,
        "situational_trust": trust,
        "competence": competence,
        "threshold": threshold,
        "cooperate": cooperate,
        "advice": advice % {"trust": trust, "needed": threshold},
    }
    return Estimate((trust + 1) / 2, len(values), details=details)


MODEL = Model(
    name="marsh",
    title=gettext_noop("Situational trust (Marsh)"),
    summary=gettext_noop(
        "Says whether your own past deals with this person justify the risk of the next one."
    ),
    params=Params,
    estimate=estimate,
    personal=True,
)
