"""Helpers that pick out the ratings by the person who asks (the viewer), or by other raters.

The module also has the "no data" results that a personal model returns when there are no such ratings.
"""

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
    """Return the ratings that the viewer (the person who asks) gave the ratee.

    An account that belongs to both of them is ignored, so nobody's rating of themselves counts.
    """
    accounts = np.array([each for each in context.viewer if each not in context.ratee], np.int64)
    return ratings[np.isin(ratings.rater, accounts)]


def hearsay(ratings: Ratings, context: Context, members: Ints) -> Ratings:
    """Return the ratings that `members` gave, except those by the viewer or the ratee."""
    return ratings[np.isin(ratings.rater, members[~np.isin(members, context.viewer + context.ratee)])]


def detailed(ratings: Ratings, context: Context, dimension: str) -> Ratings:
    """Return the ratings on one aspect of a deal, such as delivery, that came with the overall `ratings`.

    `dimension` names the aspect. The two kinds are matched by rater and time, so whatever a filter or `as_of`
    removed from `ratings` is left out here too. Every one of `ratings` must name its rater.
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
    """Return a "no data" result which explains that the person who asks has no rating of the ratee to use."""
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
    """Return a "no data" result for when no ratings connect the person who asks with the ratee.

    `cause` is a translated sentence that says what is missing. Advice on what to do is added to it.
    """
    advice = gettext("Rate the people you have dealt with, or choose a model that is not personal.")
    return NoData(f"{cause} {advice}")
