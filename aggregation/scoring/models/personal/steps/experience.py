"""Selecting the viewer's own ratings of the ratee or other people's, and the answers when there are none."""

import numpy as np

from aggregation.scoring.language import gettext, gettext_noop
from aggregation.scoring.model import Context, NoData
from aggregation.scoring.params import Number
from aggregation.scoring.ratings import Floats, Ints, Ratings, positions

MEMORY = Number(
    default=10,
    low=1,
    high=1000,
    whole=True,
    label=gettext_noop("Deals you remember"),
    help=gettext_noop("Only this many of your latest ratings of the ratee count."),
)


def own(ratings: Ratings, context: Context) -> Ratings:
    """Return the viewer's ratings of the ratee, from any of their accounts that is not the ratee's too."""
    accounts = np.array([each for each in context.viewer if each not in context.ratee], np.int64)
    return ratings[np.isin(ratings.rater, accounts)]


def hearsay(ratings: Ratings, context: Context, members: Ints) -> Ratings:
    """Return the ratings that `members` gave, except those by the viewer or the ratee."""
    return ratings[np.isin(ratings.rater, members[~np.isin(members, context.viewer + context.ratee)])]


def detailed(ratings: Ratings, context: Context, dimension: str) -> Ratings:
    """Return the detailed ratings on `dimension` that came with `ratings`, whose raters must all be named.

    They match by rater and time, so `as_of` and the filters carry over.
    """
    every = context.detailed.get(dimension.lower())
    if every is None or not ratings:
        return ratings[:0]
    members, code = ratings.raters
    every = every[np.isin(every.rater, members)]
    moment = ratings.time.searchsorted(every.time)
    same_moment = ratings.time.take(moment, mode="clip") == every.time
    passed = ratings.time.searchsorted(ratings.time) * len(members) + code
    return every[same_moment & np.isin(moment * len(members) + positions(members, every.rater), passed)]


def success(ratings: Ratings) -> Floats:
    """Return 1 for each positive rating, 1/2 for a neutral one and 0 for a negative one."""
    return (ratings.polarity + 1) / 2


def by_rater(ratings: Ratings, values: Floats, weights: Floats | None = None) -> tuple[Ints, Floats]:
    """Return the distinct raters in ascending order, and the mean of each one's `values`."""
    members, code = np.unique(ratings.rater, return_inverse=True)
    totals = np.bincount(code, values if weights is None else values * weights)
    return members, totals / np.bincount(code, weights)


def no_viewer() -> NoData:
    return NoData(
        gettext("This model sees through your eyes. Link your account in this community to use it.")
    )


def unmet(context: Context) -> NoData:
    """Return the "no data" answer of a model that needs the viewer's own ratings, when there are none."""
    if not context.viewer:
        return no_viewer()
    if set(context.viewer) & set(context.ratee):
        return NoData(
            gettext("This model uses only your own ratings, and this person is you. Choose another model.")
        )
    return NoData(
        gettext("None of the ratings that count is yours. Choose a model that also asks other people.")
    )


def unlinked(cause: str) -> NoData:
    """Return the "no data" answer when nothing links viewer and ratee. `cause` is a translated sentence."""
    advice = gettext("Rate the people you have dealt with, or choose a model that is not personal.")
    return NoData(f"{cause} {advice}")
