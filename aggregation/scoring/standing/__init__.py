"""Community-wide passes: what each rater's own standing was at the moment of each rating.

A pass replays a whole community, so the portal runs it in the background and stores the columns.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aggregation.scoring.ratings import Floats, Ratings
from aggregation.scoring.standing import derived, sporas


class Pass(NamedTuple):
    replay: Callable[[Ratings], Floats]
    unknown: float
    """The standing of a rater that the pass knows nothing of, and of a rating that it has not reached."""


PASSES = {
    "derived": Pass(derived.replay, derived.UNKNOWN),
    "sporas": Pass(sporas.replay, sporas.UNKNOWN),
}


def with_standing(community: Ratings) -> Ratings:
    """A whole community's ratings, with the column of every pass filled in."""
    return replace(community, standing={name: each.replay(community) for name, each in PASSES.items()})


def standing_of(ratings: Ratings, name: str) -> Floats:
    column = ratings.standing.get(name)
    return np.full(len(ratings), PASSES[name].unknown) if column is None else column
