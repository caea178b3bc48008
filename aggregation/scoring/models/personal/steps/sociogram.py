"""Social ties between a ratee's raters, inferred from positive ratings, for the `regret` model."""

import numpy as np

from aggregation.scoring.model import Context
from aggregation.scoring.models.personal.steps.witnesses import Witnesses
from aggregation.scoring.network import Network
from aggregation.scoring.ratings import Ints, positions

CANDIDATES = 50


def independent(witnesses: Witnesses, network: Network) -> Ints:
    """Pick the most credible of the ratee's raters, so that no two of those picked seem to be friends.

    A rater is skipped if they gave a positive rating to someone already picked, or got one from them.
    """
    candidates = witnesses.members[witnesses.most_credible()[:CANDIDATES]]
    if len(candidates) < 2:
        return candidates
    ascending = np.sort(candidates)
    given = network.given_by(candidates)
    tied = np.zeros((len(candidates) + 1,) * 2, np.bool_)
    tied[positions(ascending, given.rater), positions(ascending, given.ratee)] = given.polarity > 0
    tied |= tied.T
    picked: list[int] = []
    for candidate in ascending.searchsorted(candidates).tolist():
        if not tied[candidate, picked].any():
            picked.append(candidate)
    return ascending[picked]


def partners(witnesses: Witnesses, network: Network, context: Context) -> Ints:
    """Return those of `witnesses` (raters of the ratee) who exchanged positive ratings with the ratee."""
    heard, given = witnesses.ratings, network.given_by(context.ratee)
    return np.intersect1d(heard.rater[heard.latest() & (heard.polarity > 0)], given.ratee[given.polarity > 0])
