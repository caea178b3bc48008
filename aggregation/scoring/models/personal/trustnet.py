"""Schillo's TrustNet (survey, 3.2): the chance that someone who offers a deal will go through with it.

    V = A / (A + (1 - A)(1 - E))

V is that chance. A (altruism) is the ratee's share of good outcomes, and E (honesty) their share of kept
promises. Each share is a weighted mean over the person who asks, at weight 1, and that person's contacts, who
are weighted by how honest they have been.
"""

from dataclasses import dataclass

import numpy as np

from aggregation.scoring.language import gettext, gettext_noop
from aggregation.scoring.model import Context, Estimate, Model, NoData
from aggregation.scoring.models.personal.steps.discretion import discreet
from aggregation.scoring.models.personal.steps.experience import (
    by_rater,
    detailed,
    no_viewer,
    own,
    success,
    unlinked,
)
from aggregation.scoring.models.personal.steps.witnesses import Witnesses
from aggregation.scoring.network import Network
from aggregation.scoring.params import Text, param
from aggregation.scoring.ratings import Floats, Ratings, positions


@dataclass(frozen=True)
class Params:
    promises: str | None = param(
        Text(
            default=None,
            label=gettext_noop("Detailed rating for kept promises"),
            help=gettext_noop("Its name, such as 'description'. Without one, the overall rating stands in."),
        )
    )


def estimate(ratings: Ratings, params: Params, context: Context) -> Estimate | NoData:
    if not context.viewer:
        return no_viewer()
    network = Network(ratings, context)
    witnesses = Witnesses.of(ratings, context, network)
    weights = _honesty(witnesses, network, context)
    seen, heard = own(ratings, context), witnesses.said_by(witnesses.members[weights > 0])
    if not seen and not heard:
        return unlinked(
            gettext("Neither you nor anyone who has dealt honestly with you has rated this person.")
        )

    def share(mine: Ratings, theirs: Ratings) -> tuple[float, int]:
        """Return the weighted share of positive ratings, and how many raters `theirs` comes from."""
        members, shares = by_rater(theirs, success(theirs))
        say = weights[witnesses.members.searchsorted(members)]
        if mine:
            shares, say = np.append(shares, success(mine).mean()), np.append(say, 1)
        return float(np.average(shares, weights=say)), len(members)

    altruism, asked = share(seen, heard)
    promises = [detailed(each, context, params.promises) for each in (seen, heard) if params.promises]
    honesty, asked_of_promises = share(*promises) if any(promises) else (altruism, asked)
    # With A = 0 and E = 1 the formula is 0 / 0. Someone who never delivers is not to be trusted.
    trust = altruism / (altruism + (1 - altruism) * (1 - honesty)) if altruism else 0.0
    details = {
        "own_ratings": len(seen),
        "witnesses": asked,
        "altruism": discreet(altruism, asked),
        "honesty": discreet(honesty, asked_of_promises),
        "promises": params.promises if any(promises) else None,
    }
    return Estimate(trust, len(seen) + float(weights.sum()), details=details)


def _honesty(witnesses: Witnesses, network: Network, context: Context) -> Floats:
    """Return how much each of the ratee's raters counts for the person who asks, from 0 to 1.

    The weight is the share of the asker's deals with that rater that went well, times how often the two have
    agreed about other people.
    """
    deals = network.given_by(context.viewer, repeats=True)
    at, size = positions(witnesses.members, deals.ratee), len(witnesses.members) + 1
    kept = np.bincount(at, success(deals), size) / np.maximum(1, np.bincount(at, minlength=size))
    return kept[:-1] * (witnesses.agreed + 1) / (witnesses.compared + 1)


MODEL = Model(
    name="trustnet",
    title=gettext_noop("TrustNet (Schillo)"),
    summary=gettext_noop(
        "Asks your contacts whether this person keeps promises, and discounts those you caught lying."
    ),
    params=Params,
    estimate=estimate,
    personal=True,
)
