"""Computing how a ratee's score in each community has changed over time."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from msgspec import Struct

from aggregation.reputation.resolved import CommunityPart, ResolvedQuery
from aggregation.scoring import HistoryPoint, history

POINTS = 200


class Point(Struct):
    """One point in a score's history.

    `negatives` is the number of negative ratings since the previous point, and `amount` is the price of the
    largest deal since then.
    """

    time: datetime
    score: float | None
    negatives: int
    amount: float | None


class CommunityHistory(Struct):
    slug: str
    stale: bool
    points: list[Point]


class History(Struct):
    """A ratee's score over time in each community.

    A long history is reduced to fewer points, which still show where the score dropped.
    """

    ratee: str
    model: str
    as_of: datetime
    communities: list[CommunityHistory]
    query: Any


def history_of(
    resolved: ResolvedQuery, part: CommunityPart, points: int = POINTS, utc_offset: float = 0
) -> Sequence[HistoryPoint]:
    """Compute a ratee's score over time in one community.

    The points fall on whole days, so that they reveal no rating's time of day.
    """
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
