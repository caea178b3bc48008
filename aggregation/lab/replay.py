"""Replaying a community's history: the inputs that scoring would have had just before each rating."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from aggregation.scoring import Context, RatingGraph, Ratings
from aggregation.scoring.grouping import Grouped
from aggregation.scoring.ratings import Ints

TRAINED_PERCENT = 85


class Question(NamedTuple):
    """The inputs for scoring a ratee as of just before one of their ratings, which a backtest predicts."""

    place: int
    """The rating's index in the `rows` that were passed to `questions`."""
    ratings: Ratings
    context: Context


def first_tested(count: int) -> int:
    return count * TRAINED_PERCENT // 100


def questions(
    community: Ratings, rows: Ints, fitted: Mapping[str, Any], *, personal: bool = False
) -> Iterator[Question]:
    """Yield, for each rating in `rows`, the inputs for scoring its ratee as of just before that rating.

    The results come ratee by ratee, not in time order.
    """
    graph = RatingGraph(community) if personal else None
    received, asked = Grouped(community.ratee), Grouped(community.ratee[rows])
    for ratee in asked.keys.tolist():
        ratings = community[received.rows_of(ratee)]
        _ = ratings.raters  # Fill this cached property once, so that every question inherits it.
        for index in asked.rows_of(ratee).tolist():
            as_of, rater = just_before(community.time[rows[index]]), int(community.rater[rows[index]])
            viewer = (rater,) if personal and rater >= 0 else ()
            context = Context(
                as_of=as_of, ratee=(ratee,), viewer=viewer, graph=graph, fitted=fitted, latest=community
            )
            yield Question(index, ratings.until(as_of), context)


def just_before(time: float) -> float:
    return math.nextafter(time, -np.inf)
