"""Rater credibility, the ORAS paper's CR: the rater's own reputation at the time of the rating."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from aggregation.scoring.language import gettext_noop
from aggregation.scoring.ratings import Floats, Ratings
from aggregation.scoring.standing import standing_of

STRANGER = 0.005
"""The lowest anchored credibility. It is above 0 so that a ratee rated only by strangers has a score."""


class Method(NamedTuple):
    label: str
    weigh: Callable[[Ratings], Floats]


def _equal(ratings: Ratings) -> Floats:
    return np.ones(len(ratings))


def _derived(ratings: Ratings) -> Floats:
    return standing_of(ratings, "derived")


def _reported(ratings: Ratings) -> Floats:
    return np.where(np.isnan(ratings.reported), _derived(ratings), ratings.reported)


def proven(ratings: Ratings, rows: slice = slice(None)) -> Floats:
    """Return each rater's proven standing: the higher of their anchored standing and reported reputation."""
    return np.fmax(standing_of(ratings, "anchored")[rows], ratings.reported[rows])


def _anchored(ratings: Ratings) -> Floats:
    return np.maximum(proven(ratings), STRANGER)


METHODS = {
    "reported": Method(gettext_noop("As the community reports it"), _reported),
    "derived": Method(gettext_noop("From the rater's own ratings"), _derived),
    "anchored": Method(gettext_noop("Only what flows from trusted members"), _anchored),
    "equal": Method(gettext_noop("All raters count the same"), _equal),
}
