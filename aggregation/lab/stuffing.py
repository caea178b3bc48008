"""Finding ballot stuffing (floods of fake ratings), so that a backtest can leave those ratings out.

A backtest takes each tested rating as the truth. Fake ones would reward the models that they fool.
"""

import numpy as np

from aggregation.scoring import Ratings
from aggregation.scoring.credibility import proven
from aggregation.scoring.models.forecast.weights import SLIGHT, community_openness
from aggregation.scoring.ratings import Mask
from aggregation.scoring.standing.weights import anonymous

LEAST_STRANGERS, LEAST_SHARE = 20, 0.8


def stuffed(community: Ratings, first: int) -> Mask:
    """Return a mask of the ratings from row `first` on that look like ballot stuffing (a flood of fakes).

    A ratee's ratings from new or unknown accounts are marked if there are 20 or more, and they make up at
    least four fifths of that ratee's ratings in those rows. Nothing is marked unless most earlier raters had
    earned trust. Whether a rating is good or bad is never read, so that what is left favours no model.
    """
    late = community[first:]
    if community_openness(community[:first]) > 0:
        return np.zeros(len(late), np.bool_)
    stranger = (proven(late) < SLIGHT) & ~anonymous(late)
    _, ratee, ratings = np.unique(late.ratee, return_inverse=True, return_counts=True)
    strangers = np.bincount(ratee, stranger, minlength=len(ratings))
    return stranger & (strangers >= np.maximum(LEAST_STRANGERS, LEAST_SHARE * ratings))[ratee]
