"""A ratee's local scores over time."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from msgspec import Struct

from aggregation.reputation.resolved import CommunityPart, ResolvedQuery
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


def history_of(
    resolved: ResolvedQuery, part: CommunityPart, points: int = POINTS, utc_offset: float = 0
) -> Sequence[HistoryPoint]:
    """Compute each community's score over time, by whole days, so that no rating's time of day shows."""
    if not part.weight or not part.accounts:
        return []
    context = resolved.context(part, over_time=True)
    return history(
        part.ratings, context, points=points, daily=True, utc_offset=utc_offset, **resolved.scoring
    )


def histories(resolved: ResolvedQuery) -> History:
    def point(each: HistoryPoint) -> Point:
        return Point(datetime.fromtimestamp(each.time, UTC), each.score, each.negatives, each.amount)

    communities = [
        CommunityHistory(part.slug, part.stale, [point(each) for each in history_of(resolved, part)])
        for part in resolved.parts
    ]
    return History(resolved.query.ratee, resolved.query.model, resolved.as_of, communities, resolved.query)
