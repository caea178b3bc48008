"""The methods of deciding how credible a rater is, and so how much their rating weighs.

Credibility (CR in the ORAS paper) is the rater's own reputation at the time of the rating.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from aggregation.scoring.language import gettext_noop
from aggregation.scoring.ratings import Floats, Ratings
from aggregation.scoring.standing import standing_of

STRANGER = 0.005
"""The credibility that the `anchored` method gives a rater with no link to any trusted member.

The value is above 0 so that a ratee who has only such raters still gets a score.
"""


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
    """Return, for each rating, how far its rater had proved trustworthy, from 0 to 1.

    This "proven standing" is the higher of two figures: the trust that reached the rater from the community's
    trusted members (`standing.anchored`), and the reputation that the community reported.
    """
    return np.fmax(standing_of(ratings, "anchored")[rows], ratings.reported[rows])


def _anchored(ratings: Ratings) -> Floats:
    return np.maximum(proven(ratings), STRANGER)


METHODS = {
    "reported": Method(gettext_noop("As the community reports it"), _reported),
    "derived": Method(gettext_noop("From the rater's own ratings"), _derived),
    "anchored": Method(gettext_noop("Only what flows from trusted members"), _anchored),
    "equal": Method(gettext_noop("All raters count the same"), _equal),
}
