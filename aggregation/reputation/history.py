"""A ratee's local scores over time."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from msgspec import Struct

from aggregation.reputation.resolved import Inquiry, Source
from aggregation.scoring import HistoryPoint, history

POINTS = 200


class Point(Struct):
    """The score at `time`, with the negative ratings and the largest deal since the point before."""

    time: datetime
    score: float | None
    negatives: int
    amount: float | None


class CommunityHistory(Struct):
    slug: str
    stale: bool
    points: list[Point]


class History(Struct):
    """Each community's local score over time. A long history is thinned, and keeps its drops."""

    ratee: str
    model: str
    as_of: datetime
    communities: list[CommunityHistory]
    query: Any


def history_of(inquiry: Inquiry, source: Source, points: int = POINTS) -> Sequence[HistoryPoint]:
    if not source.weight or not source.accounts:
        return []
    return history(source.ratings, inquiry.context(source, over_time=True), points=points, **inquiry.scoring)


def histories(inquiry: Inquiry) -> History:
    def point(each: HistoryPoint) -> Point:
        return Point(datetime.fromtimestamp(each.time, UTC), each.score, each.negatives, each.amount)

    communities = [
        CommunityHistory(source.slug, source.stale, [point(each) for each in history_of(inquiry, source)])
        for source in inquiry.sources
    ]
    return History(inquiry.query.ratee, inquiry.query.model, inquiry.as_of, communities, inquiry.query)
