"""Choosing the comments that a public profile shows. They are always the latest, so the ratee cannot pick."""

from typing import NamedTuple

from aggregation.disputes.marks import marks_of
from aggregation.reputation.resolved import ResolvedQuery
from communities.models import Feedback

SHOWN = 10
SEARCHED = 500
"""Comments are sought among this many of each community's latest ratings, which bounds a page's cost."""


class Comment(NamedTuple):
    rating: Feedback
    polarity: int
    reply: str
    """The ratee's reply. It is empty if there is none, or if it was hidden after a report."""
    disputed: bool
    """Whether the ratee's dispute of this rating is still open.

    The comment is shown all the same, or a ratee could hide comments by disputing them.
    """


def latest_comments(resolved: ResolvedQuery) -> list[Comment]:
    """Return the newest comments on the ratee's scored ratings, except those hidden after a dispute."""
    polarities: dict[int, int] = {}
    for part in resolved.weighted_parts:
        end = len(part.ratings.until(resolved.as_of.timestamp()))
        rows = slice(max(0, end - SEARCHED), end)
        polarities.update(
            zip(part.mapped.ids[rows].tolist(), part.ratings[rows].polarity.tolist(), strict=True)
        )
    commented = Feedback.objects.filter(pk__among=list(polarities), held_at=None).exclude(comment="")
    ratings = list(commented.order_by("-time", "-pk").prefetch_related("community")[: 10 * SHOWN])
    # The key merges a comment with its copy in another community.
    comments = {
        (rating.time, polarities[rating.pk], rating.comment): Comment(
            rating, polarities[rating.pk], "" if marks.reply_hidden else rating.reply, marks.disputed
        )
        for rating, marks in zip(ratings, marks_of(ratings), strict=True)
        if not marks.comment_hidden
    }
    return list(comments.values())[:SHOWN]
