"""Filters that drop possibly unfair ratings before any model scores a ratee.

They come from Dellarocas, "Building Trust Online". One example is to keep only each rater's latest rating.
They drop only ratings of the ratee: a model that also reads other members' ratings still sees all of those.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aggregation.scoring import neighbours
from aggregation.scoring.language import gettext_noop
from aggregation.scoring.model import Context
from aggregation.scoring.params import Flag, Number, param
from aggregation.scoring.ratings import DAY, Ints, Mask, Ratings


@dataclass(frozen=True)
class Filters:
    neighbours: int | None = param(
        Number(
            default=None,
            low=1,
            high=1_000_000,
            whole=True,
            label=gettext_noop("Reviewers most like you"),
            help=gettext_noop("Keep this many: those whose ratings of other people are closest to yours."),
        )
    )
    frequency: float | None = param(
        Number(
            default=None,
            low=0,
            high=0.99,
            label=gettext_noop("Share of unfair reviewers (D)"),
            help=gettext_noop("Drop up to this share: those who rate this person most often."),
        )
    )
    frequency_days: float | None = param(
        Number(
            default=None,
            low=0,
            high=1_000_000,
            label=gettext_noop("Count how often over, in days"),
            help=gettext_noop("The period in which the frequency filter counts. Without one, all time."),
        )
    )
    window_days: float | None = param(
        Number(
            default=None,
            low=0,
            high=1_000_000,
            label=gettext_noop("Only the last days"),
            help=gettext_noop("Keep ratings of this age or less."),
        )
    )
    latest_per_rater: bool = param(
        Flag(
            default=False,
            label=gettext_noop("One rating per reviewer"),
            help=gettext_noop("Keep only each reviewer's latest rating."),
        )
    )


class Filtered(NamedTuple):
    ratings: Ratings
    rows: Ints
    """The indexes of the remaining ratings among those given."""
    excluded: dict[str, int]
    """The number of ratings that each active filter left out, by the filter's name."""
    emptied_by: str | None
    """The name of the filter that removed the last ratings, if none remain."""


def apply_filters(ratings: Ratings, filters: Filters, context: Context) -> Filtered:
    excluded: dict[str, int] = {}
    emptied_by = None
    rows: Ints = np.arange(len(ratings))

    def keep(name: str, choose: Callable[[], Mask]) -> None:
        nonlocal ratings, rows, emptied_by
        before = len(ratings)
        if before and not (kept := choose()).all():
            ratings, rows = ratings[kept], rows[kept]
            emptied_by = None if ratings else name
        excluded[name] = before - len(ratings)

    if (count := filters.neighbours) is not None:
        keep("neighbours", lambda: neighbours.from_nearest(ratings, count, context))
    if (share := filters.frequency) is not None:
        keep("frequency", lambda: _infrequent(ratings, share, filters.frequency_days, context.as_of))
    if (days := filters.window_days) is not None:
        keep("window_days", lambda: _recent(ratings, days, context.as_of))
    if filters.latest_per_rater:
        keep("latest_per_rater", lambda: ratings.latest())
    return Filtered(ratings, rows, excluded, emptied_by)


def _recent(ratings: Ratings, days: float, as_of: float) -> Mask:
    return as_of - ratings.time <= days * DAY


def _infrequent(ratings: Ratings, unfair_share: float, days: float | None, as_of: float) -> Mask:
    """Return a mask that leaves out the ratings by the raters who rate this ratee most often.

    Up to `unfair_share` of the raters are left out. With 10 raters and a share of 0.2, a rater is kept if
    they gave no more ratings than the rater with the 8th lowest count. With `days`, the counts cover only
    that many days before `as_of`.
    """
    members, code = ratings.raters
    counts = np.bincount(
        code if days is None else code[_recent(ratings, days, as_of)], minlength=len(members)
    )
    raters_up_to = np.bincount(counts[counts > 0], minlength=1).cumsum()
    # The product is rounded first, or floating-point error would make (1 - 0.7) * 10 rank 4.
    rank = math.ceil(round((1 - unfair_share) * int(raters_up_to[-1]), 9))
    return (counts <= raters_up_to.searchsorted(rank))[code]
