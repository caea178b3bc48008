"""How much a rater's word is worth: CR, their reputation at the time of the rating."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from aggregation.scoring.ratings import Floats, Ratings
from aggregation.scoring.standing import standing_of


class Method(NamedTuple):
    label: str
    weigh: Callable[[Ratings], Floats]


def _equal(ratings: Ratings) -> Floats:
    return np.ones(len(ratings))


def _derived(ratings: Ratings) -> Floats:
    return standing_of(ratings, "derived")


def _reported(ratings: Ratings) -> Floats:
    return np.where(np.isnan(ratings.reported), _derived(ratings), ratings.reported)


METHODS = {
    "reported": Method("As the community reports it", _reported),
    "derived": Method("From the rater's own ratings", _derived),
    "equal": Method("All raters count the same", _equal),
}
